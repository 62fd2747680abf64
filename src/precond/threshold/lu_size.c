/* Row i of L is the part of the elimination tree between i and its neighbours below i (Liu 1986).
 * Walking that for a sample of the rows estimates the length of each column. */
#include "precond/threshold/lu_size.h"

#include "base/random.h"
#include "sparse/graph.h"

enum { ROOT = INDEX_MAX, SAMPLES = 8192 };

static void find_parents(const Csr *graph, Index *parent, Index *ancestor)
{
    for (Index i = 0; i < graph->rows; i++) {
        parent[i] = ancestor[i] = ROOT;
        for (Offset k = graph->start[i]; k < graph->start[i + 1]; k++) {
            for (Index j = graph->column[k]; j < i;) {
                const Index next = ancestor[j];
                ancestor[j] = i;
                parent[j] = next == ROOT ? i : parent[j];
                j = next;
            }
        }
    }
}

static void count_row(const Csr *graph, const Index *parent, Index i, Index *visitor, Index *count)
{
    for (Offset k = graph->start[i]; k < graph->start[i + 1]; k++) {
        for (Index j = graph->column[k]; j < i && visitor[j] != i; j = parent[j]) {
            visitor[j] = i;
            count[j]++;
        }
    }
}

Status lu_size(Pool *pool, const Csr *a, LuSize *size)
{
    const Index n = a->rows;
    Pool *scratch;
    Csr graph;
    Index *parent, *visitor, *count;
    TRY(pool_create(pool, &scratch));
    TRY(graph_of(scratch, a, &graph));
    TRY(ALLOCATE(scratch, parent, n));
    TRY(ALLOCATE(scratch, visitor, n));
    TRY(ALLOCATE_ZEROED(scratch, count, n));
    find_parents(&graph, parent, visitor);
    for (Index i = 0; i < n; i++)
        visitor[i] = ROOT;
    const Index one_in = n / SAMPLES + 1;
    for (Index i = 0; i < n; i++)
        if (random_bits(0, (uint64_t)i) % (uint64_t)one_in == 0)
            count_row(&graph, parent, i, visitor, count);

    double entries = n, multiplications = 0;
    for (Index j = 0; j < n; j++) {
        const double length = (double)one_in * count[j];
        entries += 2 * length;
        multiplications += length * (length - one_in + 1); /* less the variance of the sample */
    }
    *size = (LuSize){entries * (double)(field_size(a->field) + sizeof(Offset)), multiplications};
    pool_free(scratch);
    return OK;
}
