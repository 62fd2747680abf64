/* The three ways to choose pivots. Each takes a Crout elimination from its beginning to its end. */
#ifndef ITSOLVE_PRECOND_THRESHOLD_PIVOTING_H
#define ITSOLVE_PRECOND_THRESHOLD_PIVOTING_H

#include "precond/threshold/crout.h"

#define eliminate_by_rows PER_FIELD(eliminate_by_rows)
#define eliminate_definite PER_FIELD(eliminate_definite)
#define eliminate_indefinite PER_FIELD(eliminate_indefinite)

typedef struct {
    double drop;
    double threshold; /* the diagonal serves while it has this share of its row's largest entry */
    double compensation; /* the share of each dropped entry that the diagonal gains */

    /* What happened: the number of pivots that were zero or of the wrong sign, and the first. */
    Index faults, faulty_row;
} Pivoting;

/* Rows in their order, with columns swapped as the threshold asks. Zero pivots are replaced. */
Status eliminate_by_rows(Crout *c, Pivoting *how);

/* Cholesky's, for a Hermitian matrix of either sign. Stops short at a pivot of the wrong sign. */
Status eliminate_definite(Crout *c, Pivoting *how);

/* Bunch & Kaufman's, under a mirror. Zero pivots are replaced. */
Status eliminate_indefinite(Crout *c, Pivoting *how);

#endif
