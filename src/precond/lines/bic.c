/* Incomplete factorisations by grid line: M = (G + L) G^-1 (G + U) with A's couplings L and U
 * between lines. With D the lines of A, tri() the three central diagonals of each line's own block
 * and e all ones, the tridiagonal G is
 *
 *     T = tri(L tri(G^-1) U);      G = D - T - omega diag(L G^-1 U e - T e)
 *
 * omega = 0 is INV and omega = 1 is MINV, which keeps the row sums (Concus, Golub & Meurant 1985);
 * RBIC lies between (Axelsson & Lindskog 1986). In three dimensions the blocks are still lines, and
 * the fill between different lines is dropped with the rest. */
#include "precond/lines/sweeps.h"
#include "precond/pattern/relaxed.h"

typedef struct {
    Sweeps k;
    double omega;
    Pivoting pivoting;
    Scalar *inverse_diagonal; /* of G^-1 */
    Scalar *w;                /* G^-1 U e */
} Job;

/* Entry (p, q) of G^-1, for |p - q| <= 1 within a line. */
static Scalar inverse_entry(const Job *job, Index p, Index q)
{
    const Lines *g = &job->k.lines;
    const Scalar *z = job->inverse_diagonal;
    return q == p ? z[p] : q > p ? -g->upper[p] * z[q] : -g->lower[p] * z[p];
}

/* Row i of T, in the line first <= i < end. */
static LineRow kept_fill(const Job *job, Index i, Index first, Index end)
{
    const Csr *lower = &job->k.lower, *upper = &job->k.upper;
    const Index size = job->k.size;
    LineRow t = {0};
    for (Offset k = lower->start[i]; k < lower->start[i + 1]; k++) {
        const Index p = lower->column[k], place = p % size;
        for (Index q = p - (place > 0); q <= p + (place + 1 < size); q++) {
            const Scalar factor = lower->value[k] * inverse_entry(job, p, q);
            const LineRow u = line_entries(upper, q, i, first, end);
            t.before += factor * u.before;
            t.diagonal += factor * u.diagonal;
            t.after += factor * u.after;
        }
    }
    return t;
}

static void factorise_line(void *context, Index line)
{
    Job *job = context;
    const Lines *g = &job->k.lines;
    const Index first = line * job->k.size, end = first + job->k.size;
    for (Index i = first; i < end; i++) {
        const LineRow d = line_entries(job->pivoting.a, i, i, first, end);
        const LineRow t = kept_fill(job, i, first, end);
        const Scalar diagonal = pivoting_shifted(&job->pivoting, i, d.diagonal);
        LineRow row = {d.before - t.before, diagonal - t.diagonal, d.after - t.after};
        if (job->omega != 0)
            row.diagonal -= job->omega * (coupling_times(&job->k.lower, i, job->w, 0) -
                                          (t.before + t.diagonal + t.after));
        lines_append(g, &job->pivoting, i, first, row, diagonal);
    }
    Scalar *z = job->inverse_diagonal;
    z[end - 1] = g->inverse_pivot[end - 1];
    for (Index i = end - 2; i >= first; i--)
        z[i] = g->inverse_pivot[i] + g->upper[i] * g->lower[i + 1] * z[i + 1];
    if (job->omega != 0)
        sweeps_solve_row_sums(&job->k, first, job->w);
}

static void factorise(void *context)
{
    pipeline_run(&((const Job *)context)->k.pipeline, FORWARD, factorise_line, context);
}

static Status setup_by_line(const PrecondInput *in, Precond *m)
{
    const Index n = in->a->rows;
    Grid grid;
    Relaxation relaxation;
    TRY(lines_grid(in, &m->spec, &grid));
    TRY(relaxation_of(in, &m->spec, &relaxation));
    Job job = {.omega = relaxation.omega, .pivoting = pivoting_for(in, &m->spec)};
    job.pivoting.shift += relaxation.shift;
    TRY(sweeps_begin(in->pool, in->a, grid.nx, true, true, &job.k));
    TRY(lines_allocate(in->pool, n, &job.k.lines));
    TRY(ALLOCATE(in->pool, job.inverse_diagonal, n));
    TRY(ALLOCATE(in->pool, job.w, n));
    TRY(factorise_with_shifts(&job.pivoting, in->notes, factorise, &job));
    pool_release(job.inverse_diagonal);
    pool_release(job.w);
    return sweeps_setup(in, &job.k, 1, m);
}

static const Param plain[] = {PARAMS_RELAXATION("0"), PARAM_SHIFT, {0}};
static const Param modified[] = {PARAMS_RELAXATION("1"), PARAM_SHIFT, {0}};
static const Param relaxed[] = {PARAMS_RELAXATION("0.95"), PARAM_SHIFT, {0}};

enum { TRAITS = NEEDS_HERMITIAN | NEEDS_GRID | KEEPS_SYMMETRY | HAS_ADJOINT | HAS_HALVES };

const PrecondMethod PER_FIELD(precond_bic) = {
    {"bic", "inv", "block IC by grid lines", TRAITS, plain, false}, setup_by_line};

const PrecondMethod PER_FIELD(precond_mbic) = {
    {"mbic", "minv", "modified block IC: keeps the row sums", TRAITS, modified, false},
    setup_by_line};

const PrecondMethod PER_FIELD(precond_rbic) = {
    {"rbic", NULL, "relaxed block IC: between bic and mbic", TRAITS, relaxed, true}, setup_by_line};
