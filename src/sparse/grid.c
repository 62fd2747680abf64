#include "sparse/grid.h"

#include <stdlib.h>

/* A stencil of 27 points has 13 distances |i - j| besides 0. */
enum { MAX_DISTANCES = 13 };

typedef struct {
    Index distance[MAX_DISTANCES];
    int count;
} Stencil;

static bool find_stencil(const Csr *a, Stencil *stencil)
{
    *stencil = (Stencil){0};
    for (Index i = 0; i < a->rows; i++) {
        for (Offset k = a->start[i]; k < a->start[i + 1]; k++) {
            const Index distance = abs(a->column[k] - i);
            int d = 0;
            while (d < stencil->count && stencil->distance[d] != distance)
                d++;
            if (distance == 0 || d < stencil->count)
                continue;
            if (stencil->count == MAX_DISTANCES)
                return false;
            stencil->distance[stencil->count++] = distance;
        }
    }
    return true;
}

/* Whether the unknowns, taken as groups of `length` runs of `stride`, couple only to the same or
 * the next run within a group, counting positions modulo the group. */
static bool axis_fits(const Csr *a, Index stride, Index length)
{
    for (Index i = 0; i < a->rows; i++) {
        const Index position = i / stride % length;
        for (Offset k = a->start[i]; k < a->start[i + 1]; k++)
            if (abs(a->column[k] / stride % length - position) > 1)
                return false;
    }
    return true;
}

/* The least stride of the next axis: a distance of the stencil, a multiple of `stride`, that
 * divides the order and fits. The order itself if there is none. */
static Index next_stride(const Csr *a, const Stencil *stencil, Index stride)
{
    Index best = a->rows;
    for (int d = 0; d < stencil->count; d++) {
        const Index next = stencil->distance[d];
        /* An axis of 2 nodes fits anything, so it counts only where no longer one does. */
        const bool better =
            best == a->rows || best == 2 * stride || (next < best && next > 2 * stride);
        if (better && next > stride && next % stride == 0 && a->rows % next == 0 &&
            axis_fits(a, stride, next / stride))
            best = next;
    }
    return best;
}

Grid grid_detect(const Csr *a)
{
    Stencil stencil;
    if (a->rows != a->columns || a->rows == 0 || !find_stencil(a, &stencil))
        return (Grid){0};
    const Index line = next_stride(a, &stencil, 1);
    const Index plane = next_stride(a, &stencil, line);
    const Grid grid = {line, plane / line, a->rows / plane};
    const bool fits =
        axis_fits(a, 1, grid.nx) && axis_fits(a, line, grid.ny) && axis_fits(a, plane, grid.nz);
    return fits ? grid : (Grid){0};
}
