#include "base/memory.h"

#include "base/pages.h"

#include <stdatomic.h>
#include <stdio.h>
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

/* The number after `label` in a text file, or SIZE_MAX. */
static size_t number_in_file(const char *path, const char *label)
{
    FILE *file = fopen(path, "r");
    if (!file)
        return SIZE_MAX;
    size_t number = SIZE_MAX;
    char line[256];
    while (number == SIZE_MAX && fgets(line, sizeof line, file)) {
        if (strncmp(line, label, strlen(label)) != 0)
            continue;
        char *end;
        const unsigned long long value = strtoull(line + strlen(label), &end, 10);
        if (end != line + strlen(label))
            number = value;
    }
    fclose(file);
    return number;
}

static size_t measure_budget(void)
{
    const size_t kilobytes = number_in_file("/proc/meminfo", "MemAvailable:");
    const size_t machine = kilobytes == SIZE_MAX ? SIZE_MAX : kilobytes * 1024;
    const size_t group = number_in_file("/sys/fs/cgroup/memory.max", "");
    return MIN(machine, group);
}

size_t memory_left(void)
{
    if (budget == 0)
        budget = measure_budget();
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
