#include "base/memory.h"

#include "base/pages.h"
#include "base/quota.h"

#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#if defined(__has_feature)
#if __has_feature(address_sanitizer)
#define GUARDED_HEAP
#endif
#endif
#if defined(__SANITIZE_ADDRESS__)
#define GUARDED_HEAP
#endif

enum { LEAST_PAGED = 32 << 10, SURELY_AVAILABLE = 16 << 20 };

static atomic_size_t held;
static atomic_size_t budget;

size_t memory_left(void)
{
    if (budget == 0)
        budget = (size_t)fmin(quota_bytes(), (double)(SIZE_MAX / 4));
    const size_t in_use = held;
    return budget > in_use ? budget - in_use : 0;
}

static bool is_paged(size_t bytes)
{
#ifdef GUARDED_HEAP
    (void)bytes;
    return false;
#else
    return bytes >= LEAST_PAGED;
#endif
}

/* Blocks start at different offsets in their first page, so that the same entry of several vectors
 * does not fall in the same cache set. */
enum { STAGGER = 9 * CACHE_LINE };

static size_t paged_length(size_t bytes)
{
    return (bytes + 2 * (size_t)PAGE - 1) / PAGE * PAGE;
}

static char *first_page(void *block)
{
    return (char *)block - (uintptr_t)block % PAGE;
}

static void *from_pages(size_t bytes, bool zeroed)
{
    static atomic_size_t blocks;
    size_t used;
    char *start = pages_take(paged_length(bytes), &used);
    if (!start)
        return NULL;
    if (zeroed)
        memset(start, 0, MIN(used, paged_length(bytes)));
    return start + blocks++ * STAGGER % PAGE;
}

static void *from_heap(size_t bytes, bool zeroed)
{
    void *block;
    if (posix_memalign(&block, CACHE_LINE, bytes) != 0)
        return NULL;
    return zeroed ? memset(block, 0, bytes) : block;
}

void *memory_acquire(size_t bytes, bool zeroed)
{
    if (bytes > SIZE_MAX / 4 || (held + bytes > SURELY_AVAILABLE && bytes > memory_left()))
        return NULL;
    void *block = is_paged(bytes) ? from_pages(bytes, zeroed) : from_heap(bytes, zeroed);
    if (block)
        held += bytes;
    return block;
}

void memory_release(void *block, size_t bytes)
{
    held -= bytes;
    if (is_paged(bytes))
        pages_give(first_page(block), paged_length(bytes), false);
    else
        free(block);
}

size_t memory_trim(void *block, size_t bytes, size_t wanted)
{
    if (!is_paged(bytes))
        return bytes;
    const size_t kept = MAX(wanted, LEAST_PAGED), length = paged_length(kept);
    pages_give(first_page(block) + length, paged_length(bytes) - length, true);
    held -= bytes - kept;
    return kept;
}
