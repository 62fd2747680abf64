#include "problems/problems.h"

#include "base/team.h"
#include "problems/model.h"

enum { GRAIN = 4096 };

static const Method *const methods[] = {
    &problem_al_model.method,    &problem_al_jump.method,     &problem_hb_poisson.method,
    &problem_mv_example1.method, &problem_mv_example2.method, &problem_poisson2d.method,
    &problem_poisson3d.method,   &problem_anisotropic.method, &problem_convection_diffusion.method,
    &problem_reservoir.method,   &problem_helmholtz.method,   NULL,
};

const Catalogue problem_catalogue = {"problem", methods};

typedef struct {
    const Problem *problem;
    Model model;
    System *system;
} Assembly;

static Node node_of(Grid grid, Index unknown)
{
    const Index line = unknown / grid.nx;
    return (Node){{unknown % grid.nx, line % grid.ny, line / grid.ny}};
}

static void store(Field field, void *values, Offset k, double complex value)
{
    if (field == FIELD_COMPLEX)
        ((double complex *)values)[k] = value;
    else
        ((double *)values)[k] = creal(value);
}

static void count_entries(void *context, Piece piece)
{
    const System *system = context;
    for (Index i = (Index)piece.begin; i < piece.end; i++) {
        const Node node = node_of(system->grid, i);
        Offset length = 1;
        for (int axis = 0; axis < AXES; axis++)
            length += (node.at[axis] > 0) + (node.at[axis] + 1 < grid_length(system->grid, axis));
        system->a.start[i + 1] = length;
    }
}

static void put_entry(const Csr *a, Offset k, Index j, double complex value)
{
    a->column[k] = j;
    store(a->field, a->value, k, value);
}

static void put_equation(const System *system, Index i, Node node, const Equation *equation)
{
    const Csr *a = &system->a;
    const Grid grid = system->grid;
    Offset k = a->start[i];
    for (int axis = AXES - 1; axis >= 0; axis--)
        if (node.at[axis] > 0)
            put_entry(a, k++, i - grid_stride(grid, axis), equation->below[axis]);
    put_entry(a, k++, i, equation->centre);
    for (int axis = 0; axis < AXES; axis++)
        if (node.at[axis] + 1 < grid_length(grid, axis))
            put_entry(a, k++, i + grid_stride(grid, axis), equation->above[axis]);
    store(a->field, system->b.value, i, equation->rhs);
}

static void assemble(void *context, Piece piece)
{
    const Assembly *job = context;
    const Problem *problem = job->problem;
    for (Index i = (Index)piece.begin; i < piece.end; i++) {
        const Node node = node_of(job->model.grid, i);
        const Equation equation = problem->equation(&job->model, node);
        put_equation(job->system, i, node, &equation);
        if (problem->solution)
            store(problem->field, job->system->exact.value, i,
                  problem->solution(&job->model, node));
        if (problem->start)
            store(problem->field, job->system->x0.value, i, problem->start(i));
    }
}

/* b = A x, in a real problem. */
static void manufacture_rhs(void *context, Piece piece)
{
    const System *system = context;
    const Csr a = system->a;
    const double *value = a.value, *x = system->exact.value;
    double *b = system->b.value;
    for (Offset i = piece.begin; i < piece.end; i++)
        for (Offset k = a.start[i]; k < a.start[i + 1]; k++)
            b[i] += value[k] * x[a.column[k]];
}

/* A side's own key wins over `n`, and so does its own default over that of `n`. */
static Index side_length(const Spec *spec, const char *key)
{
    const bool own = spec_given(spec, key) || (spec_text(spec, key) && !spec_given(spec, "n"));
    return spec_integer(spec, own ? key : "n");
}

static Status describe(const Problem *problem, const Spec *spec, Model *model)
{
    const bool solid = problem->axes == 3 || spec_given(spec, "nz");
    const Grid grid = {side_length(spec, "nx"), side_length(spec, "ny"),
                       solid ? side_length(spec, "nz") : 1};
    if ((double)grid.nx * grid.ny * grid.nz > INDEX_MAX)
        return fail(FAIL_USAGE, "%s: a grid of %d x %d x %d has more than %d unknowns",
                    problem->method.name, grid.nx, grid.ny, grid.nz, INDEX_MAX);
    *model = (Model){grid, grid.nz > 1 ? 3 : 2, .h = grid_mesh_width(grid)};
    for (int c = 0; c < MAX_COEFFICIENTS && problem->coefficients[c]; c++)
        model->coefficient[c] = spec_number(spec, problem->coefficients[c]);
    return OK;
}

Status problem_generate(Pool *pool, const Spec *spec, System *system)
{
    const Problem *problem = (const Problem *)spec->method;
    const Field field = problem->field;
    Assembly job = {problem, .system = system};
    TRY(describe(problem, spec, &job.model));
    const Grid grid = job.model.grid;
    const Index n = grid.nx * grid.ny * grid.nz;
    *system = (System){
        .name = problem->method.name,
        .mirrored = {!problem->unsymmetric, !problem->unsymmetric && field == FIELD_REAL},
        .grid = grid,
    };
    TRY(dense_zeros(pool, n, 1, field, &system->b));
    if (problem->solution)
        TRY(dense_zeros(pool, n, 1, field, &system->exact));
    if (problem->start)
        TRY(dense_zeros(pool, n, 1, field, &system->x0));
    TRY(csr_begin(pool, n, n, field, &system->a));
    parallel_for(n, GRAIN, count_entries, system);
    TRY(csr_reserve(pool, &system->a, true));
    parallel_for(n, GRAIN, assemble, &job);
    if (problem->manufactured)
        parallel_for(n, GRAIN, manufacture_rhs, system);
    return OK;
}
