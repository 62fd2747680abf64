#ifndef ITSOLVE_PRECOND_SPLITTING_DIAGONAL_H
#define ITSOLVE_PRECOND_SPLITTING_DIAGONAL_H

#include "precond/precond.h"

#define splitting_diagonal PER_FIELD(splitting_diagonal)

/* D / omega, for the diagonal D of A. A zero in it is FAIL_METHOD, in the name of `spec`. */
Status splitting_diagonal(Pool *pool, const Csr *a, const Spec *spec, double omega, Scalar **d);

#endif
