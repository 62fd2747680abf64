#ifndef ITSOLVE_SPARSE_HESSENBERG_H
#define ITSOLVE_SPARSE_HESSENBERG_H

#include "base/types.h"

#include <complex.h>

/* The eigenvalues of a small upper Hessenberg matrix, stored by rows and overwritten. It serves
 * Arnoldi's process, which must work without LAPACK. */
void hessenberg_eigenvalues(Index n, double complex *h, double complex *eigenvalue);

#endif
