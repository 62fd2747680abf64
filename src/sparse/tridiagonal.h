#ifndef ITSOLVE_SPARSE_TRIDIAGONAL_H
#define ITSOLVE_SPARSE_TRIDIAGONAL_H

#include "base/types.h"

/* Eigenvalue k, from 0 upwards, of the real symmetric tridiagonal matrix of order n in which
 * beside[i] couples i and i + 1. Takes some 60 n divisions. */
double tridiagonal_eigenvalue(Index n, const double *diagonal, const double *beside, Index k);

#endif
