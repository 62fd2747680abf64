/* Nested factorisation (Appleyard & Cheshire 1983). With A's couplings L1, U1 within a line, L2, U2
 * between the lines of a plane and L3, U3 between planes, and a diagonal g,
 *
 *     T = (g + L1) g^-1 (g + U1);    P = (T + L2) T^-1 (T + U2);    M = (P + L3) P^-1 (P + U3)
 *     g = D - L1 g^-1 U1 - omega sums(L2 T^-1 U2) - omega sums(L3 P^-1 U3)
 *
 * The code takes row sums. The usual column sums come from factorising A^H. */
#include "precond/lines/sweeps.h"
#include "precond/pattern/blocks.h"

typedef struct {
    Sweeps *by_line, *by_plane; /* P, and M if there are several planes */
    double omega;
    Pivoting pivoting;
    Scalar *w_line, *w_plane; /* T^-1 U2 e and P^-1 U3 e */
} Job;

static void factorise_line(Job *job, Index first, Index end)
{
    for (Index i = first; i < end; i++) {
        LineRow row = line_entries(job->pivoting.a, i, i, first, end);
        const Scalar diagonal = pivoting_shifted(&job->pivoting, i, row.diagonal);
        Scalar fill = coupling_times(&job->by_line->lower, i, job->w_line, 0);
        if (job->by_plane)
            fill += coupling_times(&job->by_plane->lower, i, job->w_plane, 0);
        row.diagonal = diagonal - job->omega * fill;
        lines_append(&job->by_line->lines, &job->pivoting, i, first, row, diagonal);
    }
    sweeps_solve_row_sums(job->by_line, first, job->w_line);
}

static void factorise(void *context)
{
    Job *job = context;
    const Sweeps *planes = job->by_plane;
    for (Index first = 0; first < job->by_line->rows; first += job->by_line->size) {
        const Index end = first + job->by_line->size;
        factorise_line(job, first, end);
        if (planes && end % planes->size == 0)
            sweeps_solve_row_sums(planes, end - planes->size, job->w_plane);
    }
}

static Status add_levels(Pool *pool, const Csr *a, Grid grid, Job *job)
{
    const Index plane = grid.nx * grid.ny;
    Csr within_planes = *a;
    TRY(ALLOCATE(pool, job->by_line, 1));
    if (grid.nz > 1) {
        TRY(ALLOCATE(pool, job->by_plane, 1));
        TRY(sweeps_begin(pool, a, plane, true, true, job->by_plane));
        job->by_plane->inner = job->by_line;
        TRY(blocks_select(pool, a, plane, (BlockWeights){.diagonal = 1}, &within_planes));
    }
    TRY(sweeps_begin(pool, &within_planes, grid.nx, true, true, job->by_line));
    if (grid.nz > 1)
        csr_release(&within_planes);
    return lines_allocate(pool, a->rows, &job->by_line->lines);
}

static Status setup_nested(const PrecondInput *in, Precond *m)
{
    const bool transposed = spec_is(&m->spec, "sums", "columns") && !in->symmetry.hermitian;
    Job job = {.omega = spec_number(&m->spec, "omega"), .pivoting = pivoting_for(in, &m->spec)};
    Grid grid;
    Pool *scratch;
    Csr adjoint;
    TRY(lines_grid(in, &m->spec, &grid));
    TRY(pool_create(in->pool, &scratch));
    if (transposed) {
        TRY(csr_transpose(scratch, in->a, true, &adjoint));
        job.pivoting.a = &adjoint;
    }
    TRY(add_levels(in->pool, job.pivoting.a, grid, &job));
    TRY(ALLOCATE(scratch, job.w_line, in->a->rows));
    TRY(ALLOCATE(scratch, job.w_plane, in->a->rows));
    TRY(factorise_with_shifts(&job.pivoting, in->notes, factorise, &job));
    pool_free(scratch);
    const Sweeps *factors = job.by_plane ? job.by_plane : job.by_line;
    Sweeps k = *factors;
    if (transposed)
        TRY(sweeps_adjoint(in->pool, factors, &k));
    return sweeps_setup(in, &k, 1, m);
}

static const Param params[] = {
    {"omega", PARAM_REAL, "1", 0, 1, NULL, "the share of the sums that is put on the diagonal"},
    {"sums", PARAM_WORD, "columns", 0, 0, "columns|rows", "which sums of A are kept"},
    PARAM_SHIFT,
    {0},
};

const PrecondMethod PER_FIELD(precond_nested) = {
    {"nested", NULL, "nested factorisation by points, lines and planes",
     NEEDS_GRID | KEEPS_SYMMETRY | ADAPTS_TO_SYMMETRY | HAS_ADJOINT | HAS_HALVES, params, true},
    setup_nested,
};
