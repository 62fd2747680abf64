#ifndef ITSOLVE_PRECOND_THRESHOLD_LU_SIZE_H
#define ITSOLVE_PRECOND_THRESHOLD_LU_SIZE_H

#include "sparse/csr.h"

typedef struct {
    double bytes, multiplications;
} LuSize;

/* What the complete factors of the pattern of A + A' take, with pivots on the diagonal. An
 * estimate, in time near linear in the entries of A. */
Status lu_size(Pool *pool, const Csr *a, LuSize *size);

#endif
