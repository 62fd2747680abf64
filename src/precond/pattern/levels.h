#ifndef ITSOLVE_PRECOND_PATTERN_LEVELS_H
#define ITSOLVE_PRECOND_PATTERN_LEVELS_H

#include "sparse/csr.h"

/* The positions whose level of fill is at most `limit`. The entries of A and the diagonal have
 * level 0; eliminating with pivot p gives (i, j) the level lev(i, p) + lev(p, j) + 1, if lower. */
Status pattern_by_level(Pool *pool, const Csr *a, int limit, Csr *pattern);

#endif
