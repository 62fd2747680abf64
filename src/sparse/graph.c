#include "sparse/graph.h"

#include "base/team.h"

#include <string.h>

typedef struct {
    const Csr *a, *transposed;
    const Csr *graph;
} Union;

/* Merges row i of A and of A'. Counts the edges while the graph has no room for them yet. */
static void merge_rows(void *context, Piece piece)
{
    const Union *job = context;
    const Csr *a = job->a, *t = job->transposed, *graph = job->graph;
    for (Index i = (Index)piece.begin; i < piece.end; i++) {
        Offset k = a->start[i], l = t->start[i], length = 0;
        while (k < a->start[i + 1] || l < t->start[i + 1]) {
            const Index in_row = k < a->start[i + 1] ? a->column[k] : INDEX_MAX;
            const Index in_column = l < t->start[i + 1] ? t->column[l] : INDEX_MAX;
            const Index j = MIN(in_row, in_column);
            k += in_row == j;
            l += in_column == j;
            if (j != i && graph->column)
                graph->column[graph->start[i] + length] = j;
            length += j != i;
        }
        if (!graph->column)
            graph->start[i + 1] = length;
    }
}

Status graph_of(Pool *pool, const Csr *a, Csr *graph)
{
    Csr pattern = *a, transposed;
    pattern.value = NULL;
    TRY(csr_transpose(pool, &pattern, false, &transposed));
    Union job = {a, &transposed, graph};
    TRY(csr_begin(pool, a->rows, a->rows, a->field, graph));
    parallel_for(a->rows, csr_grain(a), merge_rows, &job);
    TRY(csr_reserve(pool, graph, false));
    parallel_for(a->rows, csr_grain(a), merge_rows, &job);
    csr_release(&transposed);
    return OK;
}

/* A vector of CACHED_ROWS fits the cache in any order. Beyond that, what counts is how often a run
 * of rows reaches a stretch of x, far from the diagonal, that the rows before it did not. */
enum { CACHED_ROWS = 65536, SAMPLES = 32, SAMPLE_ROWS = 128, STRETCH = 64, REMEMBERED = 1024 };

bool graph_is_local(const Csr *a)
{
    if (a->rows <= CACHED_ROWS)
        return true;
    Offset entries = 0, misses = 0;
    for (Offset sample = 0; sample < SAMPLES; sample++) {
        Index seen[REMEMBERED];
        memset(seen, -1, sizeof seen);
        const Offset first = sample * a->rows / SAMPLES;
        for (Offset k = a->start[first]; k < a->start[first + SAMPLE_ROWS]; k++, entries++) {
            const Index stretch = a->column[k] / STRETCH;
            const Offset distance = a->column[k] - first;
            misses +=
                seen[stretch % REMEMBERED] != stretch && MAX(distance, -distance) > CACHED_ROWS / 4;
            seen[stretch % REMEMBERED] = stretch;
        }
    }
    return 5 * misses <= entries;
}

Status graph_breadth_first(Pool *pool, const Csr *a, Index **order)
{
    enum { AHEAD = 16 };
    Index *queue;
    uint8_t *reached;
    TRY(ALLOCATE(pool, queue, (Offset)a->rows + 1));
    TRY(ALLOCATE_ZEROED(pool, reached, a->rows));
    Offset head = 0, tail = 0;
    for (Index root = 0; root < a->rows; root++) {
        if (reached[root])
            continue;
        reached[root] = 1;
        queue[tail++] = root;
        for (; head < tail; head++) {
            if (head + 2 * (Offset)AHEAD < tail) {
                __builtin_prefetch(a->start + queue[head + 2 * (Offset)AHEAD]);
                __builtin_prefetch(a->column + a->start[queue[head + AHEAD]]);
            }
            const Offset end = a->start[queue[head] + 1];
            for (Offset k = a->start[queue[head]]; k < end; k++) {
                const Index j = a->column[k];
                queue[tail] = j; /* kept only if new: a branch here would be unpredictable */
                tail += !reached[j];
                reached[j] = 1;
            }
        }
    }
    pool_release(reached);
    *order = queue;
    return OK;
}
