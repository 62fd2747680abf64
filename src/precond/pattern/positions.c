#include "precond/pattern/positions.h"

#include "io/load.h"
#include "precond/pattern/blocks.h"
#include "precond/pattern/levels.h"
#include "sparse/graph.h"
#include "sparse/rows.h"

enum { ICCG3_DIAGONALS = 5 };

typedef struct {
    Csr part[2];
    Index distance[ICCG3_DIAGONALS]; /* of whole diagonals, on both sides; 0 for none */
} Union;

static void list_union(const void *context, Index i, RowSum *row, RowSum *spare)
{
    (void)spare;
    const Union *job = context;
    for (size_t p = 0; p < COUNT_OF(job->part) && job->part[p].start; p++)
        for (Offset k = job->part[p].start[i]; k < job->part[p].start[i + 1]; k++)
            row_add(row, job->part[p].column[k], 0);
    for (int d = 0; d < ICCG3_DIAGONALS; d++) {
        if (job->distance[d] <= i)
            row_add(row, i - job->distance[d], 0);
        if (job->distance[d] < job->part[0].rows - i)
            row_add(row, i + job->distance[d], 0);
    }
}

static Status unite(Pool *pool, Union job, Csr *pattern)
{
    const Index n = job.part[0].rows;
    const Offset terms = 2 * csr_entries(&job.part[0]);
    return csr_from_rows(pool, (RowRecipe){n, n, list_union, &job, terms, .pattern = true},
                         pattern);
}

/* The pattern is made symmetric for a symmetric matrix, so that M is symmetric too. */
static Status add_file(const PrecondInput *in, const Spec *spec, Pool *pool, Csr *pattern)
{
    const char *path = spec_text(spec, "pattern");
    Csr given;
    Symmetry mirrored;
    TRY(matrix_load(pool, path, false, NULL, &given, &mirrored));
    if (given.rows != pattern->rows || given.columns != pattern->rows)
        return fail(FAIL_INPUT, "%s: the pattern is %d x %d, and %s needs one of %d x %d", path,
                    given.rows, given.columns, spec->method->name, pattern->rows, pattern->rows);
    Union job = {.part = {*pattern, given}};
    if (in->symmetry.hermitian || in->symmetry.symmetric)
        TRY(graph_of(pool, &given, &job.part[1]));
    return unite(pool, job, pattern);
}

static Status add_iccg3(const PrecondInput *in, const Spec *spec, Pool *pool, Csr *pattern)
{
    Grid grid;
    TRY(precond_grid(in, spec, &grid));
    const Index m = grid.nx;
    Union job = {.distance = {1, 2, MAX(m - 2, 0), m - 1, m}};
    job.part[0] = *pattern;
    return unite(pool, job, pattern);
}

Status positions_kept(const PrecondInput *in, const Spec *spec, Pool *pool, Csr *pattern)
{
    const Index block = spec_integer(spec, "block");
    Csr narrower;
    *pattern = *in->a;
    if (spec_given(spec, "pattern"))
        TRY(add_file(in, spec, pool, pattern));
    if (spec_names(spec, "iccg3"))
        TRY(add_iccg3(in, spec, pool, pattern));
    if (block > 1) {
        narrower = *pattern;
        TRY(blocks_graph(pool, &narrower, block, pattern));
    }
    if (spec_integer(spec, "level") > 0) {
        narrower = *pattern;
        TRY(pattern_by_level(pool, &narrower, spec_integer(spec, "level"), pattern));
    }
    if (block > 1) {
        narrower = *pattern;
        TRY(blocks_expand(pool, &narrower, block, pattern));
    }
    return OK;
}
