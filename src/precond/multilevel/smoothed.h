/* Smoothed aggregation: P is what one step of damped Jacobi makes of a tentative P, whose columns
 * are the pieces, aggregate by aggregate, of the vectors that A nearly annihilates. */
#ifndef ITSOLVE_PRECOND_MULTILEVEL_SMOOTHED_H
#define ITSOLVE_PRECOND_MULTILEVEL_SMOOTHED_H

#include "precond/multilevel/aggregate.h"

#define smooth_constants PER_FIELD(smooth_constants)

/* For a constant in each component. The weak entries are moved to the diagonal first, so `damping`
 * is against a spectral radius of at most 2. Rows have at most `keep` entries. */
Status smooth_constants(Pool *pool, const Strength *s, Aggregates aggregates, double damping,
                        Index keep, Csr *p);

#endif
