/* The diagonal W of a Jacobi step x += W (b - A x) that is sure to converge on a definite A. */
#ifndef ITSOLVE_PRECOND_MULTILEVEL_WEIGHTS_H
#define ITSOLVE_PRECOND_MULTILEVEL_WEIGHTS_H

#include "sparse/csr.h"

#define jacobi_weights PER_FIELD(jacobi_weights)

/* w_i = 1 / (sign(a_ii) sum_j |a_ij|), which puts the spectrum of W A in the unit disc. */
Status jacobi_weights(Pool *pool, const Csr *a, const Scalar *diagonal, Scalar **weight);

#endif
