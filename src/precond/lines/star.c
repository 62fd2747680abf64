#include "precond/lines/star.h"

#include "sparse/rows.h"

Status star_grid(const PrecondInput *in, const Spec *spec, Grid *grid)
{
    Index i, j;
    TRY(precond_grid(in, spec, grid));
    if (grid_fits(in->a, *grid, STENCIL_STAR, &i, &j))
        return OK;
    return fail(FAIL_METHOD,
                "%s needs a stencil of five or seven points, and on the grid %dx%dx%d the entry "
                "(%d, %d) is outside it; check --grid, or try -p ilu",
                spec->method->name, grid->nx, grid->ny, grid->nz, i + 1, j + 1);
}

static Star empty_star(Grid grid, Index i)
{
    Star star = {0};
    for (int axis = 0; axis < AXES; axis++) {
        const Index length = grid_length(grid, axis);
        star.has_below[axis] = i % length > 0;
        star.has_above[axis] = i % length + 1 < length;
        i /= length;
    }
    return star;
}

/* The entry for the unknown `distance` further on, or NULL if that is outside the stencil. */
static Scalar *star_entry(Star *star, Grid grid, Index distance)
{
    for (int axis = 0; axis < AXES; axis++) {
        if (star->has_below[axis] && distance == -grid_stride(grid, axis))
            return &star->below[axis];
        if (star->has_above[axis] && distance == grid_stride(grid, axis))
            return &star->above[axis];
    }
    return distance == 0 ? &star->centre : NULL;
}

Star star_at(const Csr *a, Grid grid, Index i)
{
    Star star = empty_star(grid, i);
    for (Offset k = a->start[i]; k < a->start[i + 1]; k++) {
        Scalar *entry = star_entry(&star, grid, a->column[k] - i);
        if (entry)
            *entry = a->value[k];
    }
    return star;
}

void star_store(Star star, Grid grid, Index i, const Csr *a)
{
    for (Offset k = a->start[i]; k < a->start[i + 1]; k++) {
        const Scalar *entry = star_entry(&star, grid, a->column[k] - i);
        a->value[k] = entry ? *entry : 0;
    }
}

typedef struct {
    Grid grid;
    int axis;
} Links;

static void list_links(const void *context, Index i, RowSum *row, RowSum *spare)
{
    (void)spare;
    const Links *job = context;
    const Star star = empty_star(job->grid, i);
    row_add(row, i, 0);
    for (int axis = 0; axis < AXES; axis++) {
        if (job->axis != EVERY_AXIS && job->axis != axis)
            continue;
        if (star.has_below[axis])
            row_add(row, i - grid_stride(job->grid, axis), 0);
        if (star.has_above[axis])
            row_add(row, i + grid_stride(job->grid, axis), 0);
    }
}

Status star_matrix(Pool *pool, Grid grid, int axis, Csr *a)
{
    const Index n = grid.nx * grid.ny * grid.nz;
    const Links job = {grid, axis};
    return csr_from_rows(pool, (RowRecipe){n, n, list_links, &job, .terms = 7 * (Offset)n}, a);
}
