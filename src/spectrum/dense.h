#ifndef ITSOLVE_SPECTRUM_DENSE_H
#define ITSOLVE_SPECTRUM_DENSE_H

#include "accel/accel.h"
#include "spectrum/spectrum.h"

#define lapack_load PER_FIELD(lapack_load)
#define dense_eigenvalues PER_FIELD(dense_eigenvalues)

/* FAIL_METHOD names the package that is missing. */
Status lapack_load(void);

/* All eigenvalues of M^-1 A, once LAPACK is loaded. */
Status dense_eigenvalues(Iteration *it, Pool *pool, Spectrum *spectrum);

#endif
