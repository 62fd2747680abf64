#include "precond/subdomain/cover.h"

#include "sparse/graph.h"
#include "transform/order/dissect.h"
#include "transform/order/sort.h"

#include <string.h>

enum { SEED = 1 };

static Status partition(Pool *pool, const Csr *graph, Index parts, bool consecutive, Index **owner)
{
    const Index n = graph->rows;
    if (!consecutive && parts > 1 && n / parts >= DISSECT_LEAST_PART)
        return dissect_into_parts(pool, graph, parts, SEED, owner);
    TRY(ALLOCATE(pool, *owner, n));
    for (Index i = 0; i < n; i++)
        (*owner)[i] = (Index)((Offset)i * parts / n);
    return OK;
}

/* Renumbers the parts without the empty ones, and gives their count. */
static Index close_gaps(Index n, const Index *by_part, Index *owner)
{
    Index parts = 0;
    for (Index k = 0, previous = -1; k < n; k++) {
        parts += owner[by_part[k]] != previous;
        previous = owner[by_part[k]];
        owner[by_part[k]] = parts - 1;
    }
    return parts;
}

/* Extends the `count` unknowns in `list` by layers of neighbours, and gives their new count. */
static Index grow(const Csr *graph, int layers, bool *listed, Index *list, Index count)
{
    for (Index k = 0; k < count; k++)
        listed[list[k]] = true;
    for (Index layer = 0, head = 0; layer < layers && head < count; layer++) {
        for (const Index end = count; head < end; head++) {
            for (Offset k = graph->start[list[head]]; k < graph->start[list[head] + 1]; k++) {
                if (!listed[graph->column[k]])
                    list[count++] = graph->column[k];
                listed[graph->column[k]] = true;
            }
        }
    }
    for (Index k = 0; k < count; k++)
        listed[list[k]] = false;
    return count;
}

Status cover_find(Pool *pool, const Csr *a, Index parts, bool consecutive, int overlap,
                  Cover *cover)
{
    const Index n = a->rows;
    Pool *scratch;
    Csr graph, *members = &cover->members;
    Index *by_part, *list;
    bool *listed;
    TRY(pool_create(pool, &scratch));
    TRY(graph_of(scratch, a, &graph));
    TRY(partition(pool, &graph, MIN(parts, n), consecutive, &cover->owner));
    TRY(sort_by_key(scratch, n, cover->owner, &by_part));
    TRY(csr_begin(pool, close_gaps(n, by_part, cover->owner), n, a->field, members));
    TRY(ALLOCATE(scratch, list, n));
    TRY(ALLOCATE_ZEROED(scratch, listed, n));
    Offset room = 0;
    for (Index s = 0, next = 0; s < members->rows; s++) {
        Index count = 0;
        while (next < n && cover->owner[by_part[next]] == s)
            list[count++] = by_part[next++];
        count = grow(&graph, overlap, listed, list, count);
        members->start[s + 1] = members->start[s] + count;
        if (members->start[s + 1] > room) {
            room = 2 * MAX(room, n);
            TRY(REALLOCATE(pool, members->column, room));
        }
        memcpy(members->column + members->start[s], list, (size_t)count * sizeof *list);
    }
    pool_free(scratch);
    return csr_sort_rows(pool, members);
}
