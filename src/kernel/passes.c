/* Deals the slices of a layout to the threads. */
#include "kernel/loops.h"
#include "kernel/slices.h"
#include "kernel/work.h"

enum { ENTRIES_PER_PIECE = 24576, MOST_SLICES_PER_PIECE = 512 };

typedef struct {
    const Layout *a;
    Pass pass;
    const Scalar *dot_with;
    Scalar *partial;
} Job;

Offset layout_entries(const Layout *a)
{
    return a->entries;
}

Offset layout_bytes(const Layout *a)
{
    return a->bytes;
}

static void count_work(const Layout *a, const Pass *pass)
{
    work_add(a->entries + (pass->scale ? a->rows : 0));
}

static void pass_piece(void *context, Piece piece)
{
    const Job *job = context;
    loops()->pass(job->a, &job->pass, (Index)piece.begin, (Index)piece.end);
    if (job->dot_with) {
        const Index row = job->a->slice[piece.begin].row, end = job->a->slice[piece.end].row;
        job->partial[piece.index] =
            loops()->dot(end - row, job->dot_with + row, job->pass.out + row);
    }
}

/* Gives the number of pieces. */
static int64_t run_job(Job job)
{
    const Layout *a = job.a;
    const Offset slices = divide_up(ENTRIES_PER_PIECE, a->entries / MAX(a->slices, 1) + 1);
    const int64_t grain = reduction_grain(a->slices, MIN(slices, MOST_SLICES_PER_PIECE));
    count_work(a, &job.pass);
    parallel_for(a->slices, grain, pass_piece, &job);
    return divide_up(a->slices, grain);
}

void layout_pass(const Layout *a, Pass pass)
{
    run_job((Job){.a = a, .pass = pass});
}

void layout_multiply(const Layout *a, const Scalar *x, Scalar *y)
{
    layout_pass(a, (Pass){.x = x, .out = y});
}

void layout_residual(const Layout *a, const Scalar *x, const Scalar *b, Scalar *r)
{
    layout_pass(a, (Pass){.x = x, .out = r, .subtract = true, .rhs = b});
}

Scalar layout_multiply_dot(const Layout *a, const Scalar *x, Scalar *y, const Scalar *w)
{
    Scalar partial[MAX_PIECES], sum = 0;
    const int64_t pieces = run_job((Job){a, {.x = x, .out = y}, w, partial});
    for (int64_t p = 0; p < pieces; p++)
        sum += partial[p];
    work_add(a->rows);
    return sum;
}

static void sweep_slices(void *context, Index first, Index end, int member)
{
    (void)member;
    const Job *job = context;
    loops()->pass(job->a, &job->pass, first, end);
}

void layout_sweep(const Layout *triangle, const Schedule *schedule, Pass pass)
{
    count_work(triangle, &pass);
    schedule_run(schedule, triangle->direction, sweep_slices, &(Job){.a = triangle, .pass = pass});
}
