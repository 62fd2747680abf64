/* The solve on the coarsest level, whose matrix is small and may be singular. */
#ifndef ITSOLVE_PRECOND_MULTILEVEL_COARSEST_H
#define ITSOLVE_PRECOND_MULTILEVEL_COARSEST_H

#include "kernel/operator.h"
#include "sparse/csr.h"

#define coarsest_build PER_FIELD(coarsest_build)

/* An entry (i, j) below this share of sqrt|size_i size_j| is no more than rounding. */
#define NEGLIGIBLE (256 * DBL_EPSILON)

/* Gives A^-1, or of a singular A a generalised inverse that is definite if A is semidefinite. It
 * has an adjoint. A NULL `size` stands for the largest entries of the rows. */
Status coarsest_build(Pool *pool, const Csr *a, const Scalar *size, Operator *inverse);

#endif
