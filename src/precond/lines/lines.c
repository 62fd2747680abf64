#include "precond/lines/lines.h"

#include "precond/pattern/blocks.h"

enum { ROWS_PER_PIECE = 4096 };

Status lines_allocate(Pool *pool, Index rows, Lines *g)
{
    TRY(ALLOCATE(pool, g->lower, rows));
    TRY(ALLOCATE(pool, g->inverse_pivot, rows));
    return ALLOCATE(pool, g->upper, rows);
}

Status lines_grid(const PrecondInput *in, const Spec *spec, Grid *grid)
{
    TRY(precond_grid(in, spec, grid));
    const Index bandwidth = blocks_bandwidth(in->a, grid->nx);
    if (bandwidth <= 1)
        return OK;
    return fail(FAIL_METHOD,
                "%s needs tridiagonal grid lines, and lines of %d unknowns couple some that are %d "
                "apart; check --grid, or try -p ssor:block=line",
                spec->method->name, grid->nx, bandwidth);
}

typedef struct {
    Pivoting pivoting;
    Index size;
    double weight;
    const Lines *g;
} Job;

static void factorise_piece(void *context, Piece piece)
{
    Job *job = context;
    const Csr *a = job->pivoting.a;
    const double weight = job->weight;
    for (Offset line = piece.begin; line < piece.end; line++) {
        const Index first = (Index)(line * job->size);
        const Index end = first + block_length(a->rows, job->size, first);
        for (Index i = first; i < end; i++) {
            const LineRow own = line_entries(a, i, i, first, end);
            const LineRow row = {weight * own.before, weight * own.diagonal, weight * own.after};
            lines_append(job->g, &job->pivoting, i, first, row, row.diagonal);
        }
    }
}

static void factorise(void *context)
{
    const Job *job = context;
    parallel_for(divide_up(job->pivoting.a->rows, job->size), divide_up(ROWS_PER_PIECE, job->size),
                 factorise_piece, context);
}

Status lines_factorise(Pool *pool, const Csr *a, Index size, double weight, Lines *g)
{
    Job job = {{.name = "a line", .a = a}, size, weight, g};
    TRY(lines_allocate(pool, a->rows, g));
    return factorise_with_shifts(&job.pivoting, NULL, factorise, &job);
}

Status lines_adjoint(Pool *pool, Index rows, const Lines *g, Lines *adjoint)
{
    TRY(lines_allocate(pool, rows, adjoint));
    for (Index i = 0; i < rows; i++) {
        adjoint->lower[i] = i > 0 ? scalar_conj(g->upper[i - 1]) : 0;
        adjoint->inverse_pivot[i] = scalar_conj(g->inverse_pivot[i]);
        adjoint->upper[i] = i + 1 < rows ? scalar_conj(g->lower[i + 1]) : 0;
    }
    return OK;
}
