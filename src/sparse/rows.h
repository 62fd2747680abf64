/* Builds a matrix in one threaded pass, from a function that sums up any one of its rows. */
#ifndef ITSOLVE_SPARSE_ROWS_H
#define ITSOLVE_SPARSE_ROWS_H

#include "sparse/csr.h"

#define csr_from_rows PER_FIELD(csr_from_rows)

/* A sparse row, held densely. Outside `column`, every sum is 0 and nothing is present. */
typedef struct {
    Index count;
    Index *column; /* in the order of their first terms */
    Scalar *sum;   /* by column */
    bool *present; /* by column */
} RowSum;

/* Without a branch, which would be unpredictable: the column is written, and kept only if new. */
static inline void row_add(RowSum *row, Index j, Scalar term)
{
    const Index count = row->count + !row->present[j];
    row->column[row->count] = j;
    row->count = count;
    row->present[j] = true;
    row->sum[j] += term;
}

/* row += factor * (row i of A) */
static inline void row_add_multiple(RowSum *row, Scalar factor, const Csr *a, Index i)
{
    for (Offset k = a->start[i], end = a->start[i + 1]; k < end; k++)
        row_add(row, a->column[k], factor * a->value[k]);
}

/* Clears column j and gives its sum. The caller drops it from `column`. */
static inline Scalar row_take(const RowSum *row, Index j)
{
    const Scalar sum = row->sum[j];
    row->sum[j] = 0;
    row->present[j] = false;
    return sum;
}

static inline void row_clear(RowSum *row)
{
    for (Index k = 0; k < row->count; k++)
        row_take(row, row->column[k]);
    row->count = 0;
}

/* Adds row i to the empty `row`, and leaves `spare` as empty as it came. May be asked twice. */
typedef void RowTask(const void *context, Index i, RowSum *row, RowSum *spare);

typedef struct {
    Index rows, columns;
    RowTask *task;
    const void *context;
    Offset terms;        /* roughly, in all rows: sets the size of a thread's piece */
    Index spare_columns; /* of `spare` */
    Offset most_entries; /* more are FAIL_METHOD; 0 for no limit */
    bool pattern;        /* keep no values */
} RowRecipe;

Status csr_from_rows(Pool *pool, RowRecipe recipe, Csr *a);

#endif
