#ifndef ITSOLVE_PRECOND_PATTERN_DKR_H
#define ITSOLVE_PRECOND_PATTERN_DKR_H

#include "precond/factored.h"
#include "precond/pattern/pivots.h"

#define dkr_pivots PER_FIELD(dkr_pivots)

/* P_i = a_ii - the sum over j < i of a_ij a_ji / P_j, for the matrix of `pivoting`. Then
 * (P + L) P^-1 (P + U) has the diagonal of A, and is A itself if that is tridiagonal. */
Status dkr_pivots(Pivoting *pivoting, const Schedule *schedule, Notes *notes, Scalar *pivot);

#endif
