/* A = H + V (+ W): a matrix of five or seven points as the sum of its terms along each axis. */
#ifndef ITSOLVE_PRECOND_SPLITTING_DIRECTIONS_H
#define ITSOLVE_PRECOND_SPLITTING_DIRECTIONS_H

#include "sparse/grid.h"

#define directions_split PER_FIELD(directions_split)
#define directions_spectrum PER_FIELD(directions_spectrum)

/* One for x, and for each other axis that has more than one node. */
typedef struct {
    Grid grid;
    int count;
    int axis[AXES];
    Csr term[AXES];
} Directions;

/* Each term gets the weight of its own links from the diagonal. What is left goes first to the
 * links that the boundary has cut, and then to all terms alike. */
Status directions_split(Pool *pool, const Csr *a, Grid grid, Directions *directions);

/* Estimates a positive interval for the eigenvalues of `sign` times the terms. */
Status directions_spectrum(Pool *pool, const Directions *directions, double sign, double *lowest,
                           double *highest);

#endif
