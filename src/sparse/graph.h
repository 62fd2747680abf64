/* The graph of a square matrix. */
#ifndef ITSOLVE_SPARSE_GRAPH_H
#define ITSOLVE_SPARSE_GRAPH_H

#include "sparse/csr.h"

/* The pattern of A + A', without the diagonal. */
Status graph_of(Pool *pool, const Csr *a, Csr *graph);

/* Whether neighbours have near numbers, so that a product with A finds x in the cache. Looks at a
 * sample of the rows. */
bool graph_is_local(const Csr *a);

/* order[k] is the k-th row that a breadth-first search reaches: a numbering with locality. */
Status graph_breadth_first(Pool *pool, const Csr *a, Index **order);

#endif
