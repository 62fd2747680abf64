/* Compressed sparse rows: the form in which matrices are read, inspected and factorised. */
#ifndef ITSOLVE_SPARSE_CSR_H
#define ITSOLVE_SPARSE_CSR_H

#include "base/pool.h"
#include "base/scalar.h"

/* Row i has the entries start[i] <= k < start[i + 1], in ascending columns, none twice. */
typedef struct {
    Index rows, columns;
    Field field;
    Offset *start;
    Index *column;
    Scalar *value; /* NULL in a pattern */
} Csr;

static inline Offset csr_entries(const Csr *a)
{
    return a->start[a->rows];
}

/* The first position in row i whose column is at least j. */
static inline Offset csr_lower_bound(const Csr *a, Index i, Index j)
{
    Offset low = a->start[i], high = a->start[i + 1];
    while (high - low > 8) {
        const Offset middle = low + (high - low) / 2;
        if (a->column[middle] < j)
            low = middle + 1;
        else
            high = middle;
    }
    while (low < high && a->column[low] < j)
        low++;
    return low;
}

/* The position of entry (i, j), or -1. */
static inline Offset csr_find(const Csr *a, Index i, Index j)
{
    const Offset k = csr_lower_bound(a, i, j);
    return k < a->start[i + 1] && a->column[k] == j ? k : -1;
}

/* For loops that visit rows out of order: asks the cache for row i. */
static inline void csr_prefetch_row(const Csr *a, Index i)
{
    __builtin_prefetch(a->column + a->start[i]);
    if (a->value)
        __builtin_prefetch((const char *)a->value + (size_t)a->start[i] * field_size(a->field));
}

#ifdef SCALAR_FIELD
static inline Scalar csr_at(const Csr *a, Index i, Index j)
{
    const Offset k = csr_find(a, i, j);
    return k < 0 ? 0 : a->value[k];
}
#endif

/* The rows that make a piece of a parallel loop over the entries. Suits a reduction. */
Index csr_grain(const Csr *a);

/* A matrix is built in two passes. After csr_begin, put the length of row i in start[i + 1];
 * csr_reserve sums the lengths and allocates the entries. */
Status csr_begin(Pool *pool, Index rows, Index columns, Field field, Csr *a);
Status csr_reserve(Pool *pool, Csr *a, bool with_values);

/* Frees the arrays ahead of their pool. */
void csr_release(Csr *a);

/* Sorts each row by column. Equal columns keep their order. */
Status csr_sort_rows(Pool *pool, Csr *a);

/* T = A transposed, with its values conjugated on request. */
Status csr_transpose(Pool *pool, const Csr *a, bool conjugate, Csr *t);

/* B(i, column_to[j]) = A(row_from[i], j) for i < rows. A column sent to -1 is dropped, and a NULL
 * map is the identity. This permutes, extracts submatrices and copies. */
Status csr_select(Pool *pool, const Csr *a, Index rows, const Index *row_from, Index columns,
                  const Index *column_to, Csr *b);

/* inverse[permutation[i]] = i */
Status permutation_invert(Pool *pool, Index n, const Index *permutation, Index **inverse);

#endif
