/* The assignment problem: one entry from each row and each column, at the least total cost. */
#ifndef ITSOLVE_TRANSFORM_SCALE_ASSIGNMENT_H
#define ITSOLVE_TRANSFORM_SCALE_ASSIGNMENT_H

#include "sparse/csr.h"

/* The duals prove it optimal: row_dual[i] + column_dual[j] <= cost(i, j), with equality on the
 * chosen entries. */
typedef struct {
    Index *row_of; /* for each column */
    double *row_dual, *column_dual;
} Assignment;

/* `cost` has a value for each entry of the square pattern; INFINITY forbids the entry. The caller
 * allocates the arrays and puts a first guess in column_dual. Among equals the diagonal is
 * preferred. FAIL_METHOD names a row that no assignment can serve. */
Status assignment_solve(Pool *pool, const Csr *pattern, const double *cost, Assignment best);

#endif
