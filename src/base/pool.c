#include "base/pool.h"

#include "base/memory.h"

#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* The cache line before each allocation: a link in its pool's ring. */
typedef struct Header {
    _Alignas(CACHE_LINE) struct Header *previous;
    struct Header *next;
    size_t bytes;
    void (*cleanup)(void *resource);
    void *resource;
} Header;

struct Pool {
    Header ring;
};

static pthread_mutex_t links = PTHREAD_MUTEX_INITIALIZER;

static Header *header_of(const void *items)
{
    return (Header *)items - 1;
}

void *pool_allocate(Pool *pool, int64_t count, size_t size, bool zeroed)
{
    const bool fits = count >= 0 && (size_t)count <= SIZE_MAX / 4 / size;
    const size_t bytes = (size_t)count * size;
    Header *header = fits ? memory_acquire(sizeof(Header) + bytes, zeroed) : NULL;
    if (!header) {
        failure_record("out of memory: %.4g MB more were needed",
                       1e-6 * (double)count * (double)size);
        return NULL;
    }
    *header = (Header){.previous = header, .next = header, .bytes = bytes};
    if (pool) {
        pthread_mutex_lock(&links);
        header->previous = pool->ring.previous;
        header->next = &pool->ring;
        header->previous->next = header->next->previous = header;
        pthread_mutex_unlock(&links);
    }
    return header + 1;
}

void pool_release(const void *items)
{
    if (!items)
        return;
    Header *header = header_of(items);
    pthread_mutex_lock(&links);
    header->previous->next = header->next;
    header->next->previous = header->previous;
    pthread_mutex_unlock(&links);
    if (header->cleanup)
        header->cleanup(header->resource);
    memory_release(header, sizeof(Header) + header->bytes);
}

void *pool_resize(Pool *pool, void *items, int64_t count, size_t size)
{
    void *resized = pool_allocate(pool, count, size, false);
    if (resized && items) {
        memcpy(resized, items, MIN(header_of(items)->bytes, header_of(resized)->bytes));
        pool_release(items);
    }
    return resized;
}

void pool_trim(void *items, int64_t count, size_t size)
{
    Header *header = header_of(items);
    const size_t wanted = sizeof(Header) + MIN((size_t)count * size, header->bytes);
    header->bytes = memory_trim(header, sizeof(Header) + header->bytes, wanted) - sizeof(Header);
}

static void empty_pool(void *resource)
{
    const Pool *pool = resource;
    while (pool->ring.previous != &pool->ring)
        pool_release(pool->ring.previous + 1);
}

Status pool_create(Pool *parent, Pool **pool)
{
    TRY(ALLOCATE(parent, *pool, 1));
    Header *ring = &(*pool)->ring;
    *ring = (Header){.previous = ring, .next = ring};
    header_of(*pool)->cleanup = empty_pool;
    header_of(*pool)->resource = *pool;
    return OK;
}

void pool_free(Pool *pool)
{
    pool_release(pool);
}

Status pool_defer(Pool *pool, void (*cleanup)(void *resource), void *resource)
{
    const void *token = pool_allocate(pool, 0, 1, false);
    if (!token) {
        cleanup(resource);
        return FAIL_MEMORY;
    }
    header_of(token)->cleanup = cleanup;
    header_of(token)->resource = resource;
    return OK;
}

Status pool_printf(Pool *pool, char **text, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    const int length = vsnprintf(NULL, 0, format, values);
    va_end(values);
    TRY(ALLOCATE(pool, *text, (int64_t)MAX(length, 0) + 1));
    va_start(values, format);
    vsnprintf(*text, (size_t)MAX(length, 0) + 1, format, values);
    va_end(values);
    return OK;
}
