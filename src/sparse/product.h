/* Products of sparse matrices, row by row (Gustavson 1978). Entries that cancel are kept. */
#ifndef ITSOLVE_SPARSE_PRODUCT_H
#define ITSOLVE_SPARSE_PRODUCT_H

#include "sparse/csr.h"

#define csr_product PER_FIELD(csr_product)
#define csr_triple_product PER_FIELD(csr_triple_product)
#define csr_merge PER_FIELD(csr_merge)

/* C = A B */
Status csr_product(Pool *pool, const Csr *a, const Csr *b, Csr *c);

/* C = R A P, without storing R A. More than `most_entries`, unless that is 0, are FAIL_METHOD. */
Status csr_triple_product(Pool *pool, const Csr *r, const Csr *a, const Csr *p, Offset most_entries,
                          Csr *c);

/* The same for a P of zeros and ones: C(I, J) sums the a_ij with group[i] = I and group[j] = J. Row
 * I of `members` lists those i. A negative group is none. */
Status csr_merge(Pool *pool, const Csr *a, const Csr *members, const Index *group, Csr *c);

#endif
