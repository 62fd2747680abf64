/* Cutting a graph (sparse/graph.h), by METIS. One seed gives one result. Both fail with FAIL_METHOD
 * in a build without METIS. */
#ifndef ITSOLVE_TRANSFORM_ORDER_DISSECT_H
#define ITSOLVE_TRANSFORM_ORDER_DISSECT_H

#include "sparse/csr.h"

/* order[k] is the k-th node: two halves, each dissected in turn, then their separator. */
Status dissect_nested(Pool *pool, const Csr *graph, int seed, Index **order);

/* part[i] < parts: parts of about one size, with few edges between them. METIS needs two parts at
 * least, and DISSECT_LEAST_PART nodes for each; with fewer it complains on standard output. */
enum { DISSECT_LEAST_PART = 8 };
Status dissect_into_parts(Pool *pool, const Csr *graph, Index parts, int seed, Index **part);

#endif
