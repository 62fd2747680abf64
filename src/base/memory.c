#include "base/memory.h"

#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#if defined(__has_feature)
#if __has_feature(address_sanitizer)
#define GUARDED_HEAP
#endif
#endif
#if defined(__SANITIZE_ADDRESS__)
#define GUARDED_HEAP
#endif

enum { PAGE = 4096, HUGE_PAGE = 2 << 20, SURELY_AVAILABLE = 16 << 20 };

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

static bool is_mapped(size_t bytes)
{
#ifdef GUARDED_HEAP
    (void)bytes;
    return false;
#else
    return bytes >= HUGE_PAGE / 2;
#endif
}

/* Blocks start at different offsets in their first page, so that the same entry of several vectors
 * does not fall in the same cache set. */
enum { STAGGER = 9 * CACHE_LINE, STAGGER_RANGE = 16 * PAGE };

static size_t mapped_length(size_t bytes)
{
    return (bytes + STAGGER_RANGE + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE;
}

static void *map_huge_pages(size_t bytes)
{
    static atomic_size_t blocks;
    const size_t length = mapped_length(bytes);
    char *raw =
        mmap(NULL, length + HUGE_PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (raw == MAP_FAILED)
        return NULL;
    const size_t lead = -(uintptr_t)raw % HUGE_PAGE;
    if (lead > 0)
        munmap(raw, lead);
    munmap(raw + lead + length, HUGE_PAGE - lead);
#ifdef MADV_HUGEPAGE
    madvise(raw + lead, length, MADV_HUGEPAGE); /* advice: the block works without it */
#endif
    return raw + lead + blocks++ * STAGGER % STAGGER_RANGE;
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
    void *block = is_mapped(bytes) ? map_huge_pages(bytes) : from_heap(bytes, zeroed);
    if (block)
        held += bytes;
    return block;
}

void memory_release(void *block, size_t bytes)
{
    held -= bytes;
    if (is_mapped(bytes))
        munmap((char *)block - (uintptr_t)block % HUGE_PAGE, mapped_length(bytes));
    else
        free(block);
}

size_t memory_trim(void *block, size_t bytes, size_t wanted)
{
    if (!is_mapped(bytes))
        return bytes;
    const size_t kept = MAX(wanted, HUGE_PAGE / 2);
    char *start = (char *)block - (uintptr_t)block % HUGE_PAGE;
    if (mapped_length(kept) < mapped_length(bytes))
        munmap(start + mapped_length(kept), mapped_length(bytes) - mapped_length(kept));
    held -= bytes - kept;
    return kept;
}
