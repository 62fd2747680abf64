/* Matrices with five or seven points on a grid, seen a node at a time. */
#ifndef ITSOLVE_PRECOND_LINES_STAR_H
#define ITSOLVE_PRECOND_LINES_STAR_H

#include "precond/precond.h"

#define star_grid PER_FIELD(star_grid)
#define star_at PER_FIELD(star_at)
#define star_matrix PER_FIELD(star_matrix)
#define star_store PER_FIELD(star_store)

/* One row. The entry towards a neighbour that does not exist is 0. */
typedef struct {
    Scalar centre, below[AXES], above[AXES];
    bool has_below[AXES], has_above[AXES];
} Star;

enum { EVERY_AXIS = -1 };

/* As precond_grid, and FAIL_METHOD also if A has a wider stencil. */
Status star_grid(const PrecondInput *in, const Spec *spec, Grid *grid);

Star star_at(const Csr *a, Grid grid, Index i);

/* A matrix of zeros with the diagonal and all the links along one axis, or EVERY_AXIS. */
Status star_matrix(Pool *pool, Grid grid, int axis, Csr *a);

/* Writes the entries that row i of such a matrix has. */
void star_store(Star star, Grid grid, Index i, const Csr *a);

#endif
