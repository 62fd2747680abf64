/* Structured grids: node (i, j, k) is unknown i + nx (j + ny k). */
#ifndef ITSOLVE_SPARSE_GRID_H
#define ITSOLVE_SPARSE_GRID_H

#include "sparse/csr.h"

/* nz = 1 in two dimensions. All zero means unknown. */
typedef struct {
    Index nx, ny, nz;
} Grid;

enum { AXES = 3 };

static inline Index grid_length(Grid grid, int axis)
{
    return axis == 0 ? grid.nx : axis == 1 ? grid.ny : grid.nz;
}

/* How far apart the numbers of neighbours along an axis are. */
static inline Index grid_stride(Grid grid, int axis)
{
    return axis == 0 ? 1 : axis == 1 ? grid.nx : grid.nx * grid.ny;
}

static inline Index grid_coordinate(Grid grid, int axis, Index unknown)
{
    return unknown / grid_stride(grid, axis) % grid_length(grid, axis);
}

/* The mesh width h, if the nodes of the longest side are the inner nodes of the unit interval. */
static inline double grid_mesh_width(Grid grid)
{
    const Index longest = MAX(grid.nx, grid.ny);
    return 1 / (MAX(longest, grid.nz) + 1.0);
}

typedef enum {
    STENCIL_STAR, /* neighbours along the axes: 5 or 7 points */
    STENCIL_BOX,  /* at most one step along each axis: 9 or 27 points */
} Stencil;

/* Whether all the nonzeros of A lie in the stencil. If not, gives the first that does not. */
bool grid_fits(const Csr *a, Grid grid, Stencil stencil, Index *row, Index *column);

/* Finds a grid on which A has a box stencil, or leaves it unknown. Of several it takes the one with
 * the fewest steps between coupled nodes, and then the one with the longest lines. */
Grid grid_detect(const Csr *a);

#endif
