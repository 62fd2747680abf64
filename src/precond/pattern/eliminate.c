/* Row by row, in the order of the sweeps' schedule, so that threads share the work:
 *
 *     for k < i in row i:  for j > k in row k:  w_j -= F_ik F_kj / F_kk
 *
 * w is dense, and is updated without asking whether (i, j) is in the pattern. What lands outside is
 * the dropped fill. */
#include "precond/pattern/eliminate.h"

#include "base/interrupt.h"

typedef struct {
    Csr a, f;
    Elimination how;
    const Schedule *schedule;
    Scalar *pivot;
    Offset *upper;     /* where each row of f goes on after its diagonal */
    Scalar *upper_sum; /* of those entries; only with omega */
    Scalar **dense;    /* w, for each member. With omega it is all zero between rows */
} Job;

static void load_row(const Job *job, Index i, Scalar *restrict w)
{
    const Csr *a = &job->a, *f = &job->f;
    w[i] = 0;
    for (Offset k = f->start[i]; f->column != a->column && k < f->start[i + 1]; k++)
        w[f->column[k]] = 0;
    for (Offset k = a->start[i]; k < a->start[i + 1]; k++)
        w[a->column[k]] = a->value[k];
    w[i] = pivoting_shifted(job->how.pivoting, i, w[i]);
}

/* A dense pivot row would make the work quadratic, were it walked for each short row below it. */
static bool is_searched(const Job *job, Index p, Index i)
{
    const Offset *start = job->f.start;
    return start[p + 1] - job->upper[p] > 16 * (start[i + 1] - start[i]) + 64;
}

/* Updates row i, whose entry k is in column p, by looking up its own columns in row p. Gives the
 * fill that is dropped. */
static Scalar update_by_search(const Job *job, Index i, Offset k, Scalar multiplier,
                               Scalar *restrict w)
{
    const Csr *f = &job->f;
    const Index p = f->column[k];
    Scalar kept = csr_at(f, p, i);
    w[i] -= multiplier * kept;
    for (Offset l = k + 1; l < f->start[i + 1]; l++) {
        const Scalar entry = f->column[l] == i ? 0 : csr_at(f, p, f->column[l]);
        w[f->column[l]] -= multiplier * entry;
        kept += entry;
    }
    return job->upper_sum ? multiplier * (kept - job->upper_sum[p]) : 0;
}

/* Sums the fill that row i left outside the pattern, and clears w. */
static Scalar take_dropped(const Job *job, Index i, Scalar *restrict w)
{
    const Csr *f = &job->f;
    w[i] = 0;
    for (Offset k = f->start[i]; k < f->start[i + 1]; k++)
        w[f->column[k]] = 0;
    Scalar sum = 0;
    for (Offset k = f->start[i]; k < job->upper[i] && f->column[k] < i; k++) {
        const Index p = f->column[k];
        if (is_searched(job, p, i))
            continue;
        for (Offset l = job->upper[p]; l < f->start[p + 1]; l++) {
            sum += w[f->column[l]];
            w[f->column[l]] = 0;
        }
    }
    return sum;
}

static void eliminate_row(const Job *job, Index i, Scalar *restrict w)
{
    const Csr f = job->f;
    load_row(job, i, w);
    const Scalar diagonal = w[i];
    const Offset end = f.start[i + 1];
    Offset k = f.start[i];
    Scalar dropped = 0;
    for (; k < end && f.column[k] < i; k++) {
        const Index p = f.column[k];
        f.value[k] = w[p];
        const Scalar multiplier = w[p] / job->pivot[p];
        if (is_searched(job, p, i)) {
            dropped += update_by_search(job, i, k, multiplier, w);
            continue;
        }
        for (Offset l = job->upper[p], last = f.start[p + 1]; l < last; l++)
            w[f.column[l]] -= multiplier * f.value[l];
    }
    job->upper[i] = k + (k < end && f.column[k] == i);
    for (; k < end; k++)
        f.value[k] = w[f.column[k]];
    Scalar pivot = w[i];
    if (job->upper_sum) {
        pivot += job->how.omega * (dropped + take_dropped(job, i, w));
        job->upper_sum[i] = 0;
        for (k = job->upper[i]; k < end; k++)
            job->upper_sum[i] += f.value[k];
    }
    job->pivot[i] = pivoting_check(job->how.pivoting, i, pivot, diagonal);
}

static void eliminate_slices(void *context, Index first, Index end, int member)
{
    const Job *job = context;
    const Schedule *schedule = job->schedule;
    for (Index k = schedule->slice_start[first]; k < schedule->slice_start[end]; k++) {
        const Index i = numbering_row(schedule->numbering, k);
        if (!pivoting_failed_before(job->how.pivoting, i) && !interrupt_requested())
            eliminate_row(job, i, job->dense[member]);
    }
}

static void eliminate_all(void *context)
{
    schedule_run(((const Job *)context)->schedule, FORWARD, eliminate_slices, context);
}

Status eliminate_on_pattern(const PrecondInput *in, Elimination how, Pool *scratch,
                            Factors *factors)
{
    const Index n = in->a->rows;
    Job job = {.a = *in->a, .f = *how.pattern, .how = how};
    Pool *workspace;
    Csr *f;
    TRY(schedule_build(in->pool, how.pattern, &job.schedule));
    TRY(ALLOCATE(scratch, f, 1));
    TRY(ALLOCATE(scratch, job.f.value, csr_entries(how.pattern)));
    TRY(ALLOCATE(scratch, job.pivot, n));
    TRY(pool_create(scratch, &workspace));
    TRY(ALLOCATE(workspace, job.upper, n));
    if (how.omega != 0)
        TRY(ALLOCATE(workspace, job.upper_sum, n));
    TRY(ALLOCATE(workspace, job.dense, team_size()));
    for (int member = 0; member < team_size(); member++)
        TRY(ALLOCATE_ZEROED(workspace, job.dense[member], n));
    TRY(factorise_with_shifts(how.pivoting, in->notes, eliminate_all, &job));
    if (interrupt_requested())
        return fail(FAIL_METHOD, "the set-up was interrupted");
    pool_free(workspace);
    *f = job.f;
    *factors = (Factors){f, job.pivot, job.schedule, .triangles = TRIANGLE_BOTH};
    return OK;
}
