#include "precond/pattern/blocks.h"

#include "base/team.h"
#include "sparse/rows.h"

#include <stdlib.h>

typedef struct {
    const Csr *a;
    Index size;
    BlockWeights weights;
    Csr *b;
    Index *widest; /* for each piece */
} Job;

/* Counts the entries of B's rows until there is room for them, and then writes them. */
static void select_piece(void *context, Piece piece)
{
    const Job job = *(const Job *)context;
    const Csr a = *job.a, b = *job.b;
    for (Index i = (Index)piece.begin; i < piece.end; i++) {
        const Index first = i - i % job.size;
        Offset to = b.column ? b.start[i] : 0;
        for (Offset k = a.start[i]; k < a.start[i + 1]; k++) {
            const Index place = a.column[k] - first;
            const double weight = place < 0          ? job.weights.lower
                                  : place < job.size ? job.weights.diagonal
                                                     : job.weights.upper;
            if (weight == 0 || a.value[k] == 0)
                continue;
            if (b.column) {
                b.column[to] = a.column[k];
                b.value[to] = weight * a.value[k];
            }
            to++;
        }
        if (!b.column)
            b.start[i + 1] = to;
    }
}

Status blocks_select(Pool *pool, const Csr *a, Index size, BlockWeights weights, Csr *b)
{
    Job job = {a, size, weights, .b = b};
    TRY(csr_begin(pool, a->rows, a->columns, SCALAR_FIELD, b));
    parallel_for(a->rows, csr_grain(a), select_piece, &job);
    TRY(csr_reserve(pool, b, true));
    parallel_for(a->rows, csr_grain(a), select_piece, &job);
    return OK;
}

static void measure_piece(void *context, Piece piece)
{
    const Job *job = context;
    const Csr a = *job->a;
    Index widest = 0;
    for (Index i = (Index)piece.begin; i < piece.end; i++) {
        const Index first = i - i % job->size;
        for (Offset k = a.start[i]; k < a.start[i + 1]; k++)
            if (a.column[k] >= first && a.column[k] - first < job->size && a.value[k] != 0)
                widest = MAX(widest, abs(a.column[k] - i));
    }
    job->widest[piece.index] = widest;
}

Index blocks_bandwidth(const Csr *a, Index size)
{
    Index widest[MAX_PIECES] = {0}, bandwidth = 0;
    parallel_for(a->rows, csr_grain(a), measure_piece, &(Job){a, size, .widest = widest});
    for (int p = 0; p < MAX_PIECES; p++)
        bandwidth = MAX(bandwidth, widest[p]);
    return bandwidth;
}

static void list_blocks(const void *context, Index block, RowSum *row, RowSum *spare)
{
    (void)spare;
    const Job *job = context;
    const Csr *a = job->a;
    const Index first = block * job->size, end = first + block_length(a->rows, job->size, first);
    row_add(row, block, 0);
    for (Offset k = a->start[first]; k < a->start[end]; k++)
        row_add(row, a->column[k] / job->size, 0);
}

Status blocks_graph(Pool *pool, const Csr *a, Index size, Csr *graph)
{
    const Index blocks = (Index)divide_up(a->rows, size);
    const Job job = {a, .size = size};
    const RowRecipe recipe = {blocks, blocks, list_blocks, &job, csr_entries(a), .pattern = true};
    return csr_from_rows(pool, recipe, graph);
}

static void list_dense_row(const void *context, Index i, RowSum *row, RowSum *spare)
{
    (void)spare;
    const Job *job = context;
    const Csr *graph = job->a;
    for (Offset k = graph->start[i / job->size]; k < graph->start[i / job->size + 1]; k++)
        for (Index j = 0; j < job->size; j++)
            row_add(row, graph->column[k] * job->size + j, 0);
}

Status blocks_expand(Pool *pool, const Csr *graph, Index size, Csr *pattern)
{
    const Index n = graph->rows * size;
    const Job job = {graph, .size = size};
    const Offset entries = csr_entries(graph) * size * size;
    const RowRecipe recipe = {n, n, list_dense_row, &job, entries, .pattern = true};
    return csr_from_rows(pool, recipe, pattern);
}
