/* Smoothed aggregation for any vectors that A nearly annihilates, such as the rigid motions of an
 * elastic body (Vanek, Mandel & Brezina 1996). Whole nodes are aggregated, and an aggregate becomes
 * a node with one unknown for each vector that is independent on it. */
#ifndef ITSOLVE_PRECOND_MULTILEVEL_NODAL_H
#define ITSOLVE_PRECOND_MULTILEVEL_NODAL_H

#include "precond/multilevel/aggregate.h"
#include "precond/multilevel/hierarchy.h"
#include "sparse/dense.h"

#define nodal_interpolation PER_FIELD(nodal_interpolation)

enum { MOST_VECTORS = 32 };

typedef struct {
    Aggregates nodes;
    Dense vectors;
} Nullspace;

typedef struct {
    double threshold, damping;
    bool hermitian;
} Nodal;

/* Gives P in fine->pool, and the next level's nullspace in `pool`. */
Status nodal_interpolation(Pool *pool, const Fine *fine, const Nullspace *given, Nodal how, Csr *p,
                           Nullspace *next);

#endif
