#include "base/pages.h"

#include <pthread.h>
#include <string.h>
#include <sys/mman.h>

enum { HUGE_PAGE = 2 << 20, MAX_SPANS = 1024, ALWAYS_KEPT = 32 << 20 };

typedef struct {
    char *start, *end;
} Span;

/* The idle spans, by address, with no two adjacent. */
static struct {
    pthread_mutex_t lock;
    Span span[MAX_SPANS];
    int count;
    size_t idle, taken;
} spare = {.lock = PTHREAD_MUTEX_INITIALIZER};

static size_t length_of(Span span)
{
    return span.end > span.start ? (size_t)(span.end - span.start) : 0;
}

static Span huge_pages_in(Span span)
{
    return (Span){span.start + -(uintptr_t)span.start % HUGE_PAGE,
                  span.end - (uintptr_t)span.end % HUGE_PAGE};
}

static void unmap(Span span)
{
    if (length_of(span) > 0)
        munmap(span.start, length_of(span));
}

static Span remove_span(int k)
{
    const Span span = spare.span[k];
    memmove(&spare.span[k], &spare.span[k + 1], (size_t)(--spare.count - k) * sizeof(Span));
    spare.idle -= length_of(span);
    return span;
}

static void keep(Span span)
{
    if (length_of(span) == 0)
        return;
    int k = 0;
    while (k < spare.count && spare.span[k].end < span.start)
        k++;
    if (k < spare.count && spare.span[k].end == span.start)
        span.start = remove_span(k).start;
    if (k < spare.count && spare.span[k].start == span.end)
        span.end = remove_span(k).end;
    if (spare.count == MAX_SPANS) {
        unmap(span);
        return;
    }
    memmove(&spare.span[k + 1], &spare.span[k], (size_t)(spare.count++ - k) * sizeof(Span));
    spare.span[k] = span;
    spare.idle += length_of(span);
}

/* Cuts `part` out of span k, and gives it. */
static Span cut_out(int k, Span part)
{
    const Span whole = remove_span(k);
    keep((Span){whole.start, part.start});
    keep((Span){part.end, whole.end});
    return part;
}

/* Cuts out some whole huge pages, up to `most` bytes; an empty span if there are none. */
static Span cut_huge_pages(size_t most)
{
    for (int k = 0; k < spare.count; k++) {
        const Span pages = huge_pages_in(spare.span[k]);
        if (length_of(pages) > 0)
            return cut_out(k, (Span){pages.start, pages.start + MIN(length_of(pages), most)});
    }
    return (Span){0};
}

static char *best_fit(size_t length)
{
    int best = -1;
    for (int k = 0; k < spare.count; k++)
        if (length_of(spare.span[k]) >= length &&
            (best < 0 || length_of(spare.span[k]) < length_of(spare.span[best])))
            best = k;
    if (best < 0)
        return NULL;
    return cut_out(best, (Span){spare.span[best].start, spare.span[best].start + length}).start;
}

static Span map_region(size_t length)
{
    const size_t padded = (length + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE + HUGE_PAGE;
    char *raw = mmap(NULL, padded, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (raw == MAP_FAILED)
        return (Span){0};
    char *start = huge_pages_in((Span){raw, raw + padded}).start;
    const Span region = {start, start + padded - HUGE_PAGE};
    unmap((Span){raw, region.start});
    unmap((Span){region.end, raw + padded});
#ifdef MADV_HUGEPAGE
    if (spare.taken + length > HUGE_PAGE / 2) /* a small job would not fill one */
        madvise(region.start, length_of(region), MADV_HUGEPAGE);
#endif
    return region;
}

/* One at a time, since a move must not cross from one mapping into the next. */
static bool move_huge_page(char *from, char *to)
{
#ifdef MREMAP_FIXED
    return mremap(from, HUGE_PAGE, HUGE_PAGE, MREMAP_MAYMOVE | MREMAP_FIXED, to) == to;
#else
    return from == to;
#endif
}

/* Idle pages that lie too scattered to serve are moved to the start of the new region, or else
 * unmapped. So the process never holds much more than it uses. Gives the bytes moved. */
static size_t move_idle_pages(Span region)
{
    size_t moved = 0;
    while (moved < length_of(region)) {
        const Span page = cut_huge_pages(HUGE_PAGE);
        if (length_of(page) == 0)
            break;
        if (move_huge_page(page.start, region.start + moved))
            moved += HUGE_PAGE;
        else
            unmap(page);
    }
    return moved;
}

char *pages_take(size_t length, size_t *used)
{
    pthread_mutex_lock(&spare.lock);
    char *start = best_fit(length);
    *used = length;
    if (!start) {
        const Span region = map_region(length);
        start = region.start;
        *used = move_idle_pages(region);
        if (start)
            keep((Span){start + length, region.end});
    }
    spare.taken += start ? length : 0;
    pthread_mutex_unlock(&spare.lock);
    return start;
}

void pages_give(char *start, size_t length, bool untouched)
{
    pthread_mutex_lock(&spare.lock);
    const Span span = {start, start + length}, pages = huge_pages_in(span);
    spare.taken -= length;
    if (untouched && length_of(pages) > 0) {
        unmap(pages);
        keep((Span){span.start, pages.start});
        keep((Span){pages.end, span.end});
    } else {
        keep(span);
    }
    /* Libraries allocate elsewhere, and must not find the memory held here. */
    while (spare.idle > 2 * spare.taken + ALWAYS_KEPT) {
        const Span surplus = cut_huge_pages(SIZE_MAX);
        if (length_of(surplus) == 0)
            break;
        unmap(surplus);
    }
    pthread_mutex_unlock(&spare.lock);
}
