/* Tridiagonal lines, factorised without pivoting as (I + lower) P (I + upper). */
#ifndef ITSOLVE_PRECOND_LINES_LINES_H
#define ITSOLVE_PRECOND_LINES_LINES_H

#include "precond/pattern/pivots.h"

#define lines_allocate PER_FIELD(lines_allocate)
#define lines_grid PER_FIELD(lines_grid)
#define lines_factorise PER_FIELD(lines_factorise)
#define lines_adjoint PER_FIELD(lines_adjoint)

/* By row. `lower` is 0 in the first row of a line, and `upper` in the last. */
typedef struct {
    Scalar *lower, *inverse_pivot, *upper;
} Lines;

typedef struct {
    Scalar before, diagonal, after;
} LineRow;

/* The entries of row i in the columns j - 1, j and j + 1, as far as first <= column < end. */
static inline LineRow line_entries(const Csr *a, Index i, Index j, Index first, Index end)
{
    const Index last = MIN(j + 1, end - 1);
    LineRow row = {0};
    for (Offset k = csr_lower_bound(a, i, MAX(j - 1, first));
         k < a->start[i + 1] && a->column[k] <= last; k++) {
        if (a->column[k] < j)
            row.before = a->value[k];
        else if (a->column[k] == j)
            row.diagonal = a->value[k];
        else
            row.after = a->value[k];
    }
    return row;
}

/* Eliminates row i of the line that starts at `first`. Its pivot is held against `diagonal`. */
static inline void lines_append(const Lines *g, Pivoting *pivoting, Index i, Index first,
                                LineRow row, Scalar diagonal)
{
    const Scalar pivot = i == first ? row.diagonal : row.diagonal - row.before * g->upper[i - 1];
    g->lower[i] = i == first ? 0 : row.before * g->inverse_pivot[i - 1];
    g->inverse_pivot[i] = 1 / pivoting_check(pivoting, i, pivot, diagonal);
    g->upper[i] = row.after * g->inverse_pivot[i];
}

Status lines_allocate(Pool *pool, Index rows, Lines *g);

/* As precond_grid, and FAIL_METHOD also if the lines along x are not tridiagonal. */
Status lines_grid(const PrecondInput *in, const Spec *spec, Grid *grid);

/* Factorises `weight` times the tridiagonal blocks of A. FAIL_METHOD if they need pivoting. */
Status lines_factorise(Pool *pool, const Csr *a, Index size, double weight, Lines *g);

Status lines_adjoint(Pool *pool, Index rows, const Lines *g, Lines *adjoint);

#endif
