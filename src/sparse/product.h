/* Products of sparse matrices, row by row (Gustavson 1978). Entries that cancel are kept. */
#ifndef ITSOLVE_SPARSE_PRODUCT_H
#define ITSOLVE_SPARSE_PRODUCT_H

#include "sparse/csr.h"

#define csr_product PER_FIELD(csr_product)
#define csr_triple_product PER_FIELD(csr_triple_product)

/* C = A B */
Status csr_product(Pool *pool, const Csr *a, const Csr *b, Csr *c);

/* C = R A P, without storing R A. More than `most_entries`, unless that is 0, are FAIL_METHOD. */
Status csr_triple_product(Pool *pool, const Csr *r, const Csr *a, const Csr *p, Offset most_entries,
                          Csr *c);

#endif
