#ifndef ITSOLVE_PRECOND_MULTILEVEL_BLOCKS_H
#define ITSOLVE_PRECOND_MULTILEVEL_BLOCKS_H

#include "sparse/csr.h"

enum { LARGEST_BLOCK = 8 };

/* The number of consecutive unknowns that belong to each node, as in elasticity: 1 if
 * the pattern shows none. The blocks need not be full. Looks at a sample of the rows. */
int blocks_detect(const Csr *a);

#endif
