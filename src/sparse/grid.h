/* Structured grids: node (i, j, k) is unknown i + nx (j + ny k). */
#ifndef ITSOLVE_SPARSE_GRID_H
#define ITSOLVE_SPARSE_GRID_H

#include "sparse/csr.h"

/* nz = 1 in two dimensions. All zero means unknown. */
typedef struct {
    Index nx, ny, nz;
} Grid;

/* Finds the grid on which A couples each node only to nodes at most one step away in each
 * direction (up to 9 or 27 points). Leaves it unknown if there is none. */
Grid grid_detect(const Csr *a);

#endif
