/* Row by row, in the order of the sweeps' schedule, so that threads share the work:
 *
 *     for k < i in row i:  for j > k in row k:  w_j -= F_ik F_kj / F_kk
 *
 * w is dense, and is updated without asking whether (i, j) is in the pattern. What lands outside is
 * the dropped fill. */
#include "precond/pattern/eliminate.h"

#include "base/interrupt.h"

/* A pivot this small beside its row is lost in rounding. */
static const double LEAST_PIVOT = 64 * DBL_EPSILON;
static const double FIRST_SHIFT = 1e-3, LAST_SHIFT = 1e15;

typedef struct {
    Csr a, f;
    Elimination how;
    const Schedule *schedule;
    double sign; /* of most of the diagonal */
    Scalar *pivot;
    Offset *upper;  /* where each row of f goes on after its diagonal */
    Scalar **dense; /* w, for each member. With omega it is all zero between rows */
    _Atomic Index first_failed;
} Job;

/* What a shift of 1 adds to the diagonal. A zero there borrows its size from the row. */
static Scalar shift_unit(const Job *job, Index i, Scalar diagonal)
{
    double size = scalar_abs(diagonal);
    for (Offset k = job->a.start[i]; diagonal == 0 && k < job->a.start[i + 1]; k++)
        size = fmax(size, scalar_abs(job->a.value[k]));
    return size * (job->how.definite ? job->sign : scalar_sign(diagonal));
}

static void load_row(const Job *job, Index i, Scalar *restrict w)
{
    const Csr *a = &job->a, *f = &job->f;
    w[i] = 0;
    for (Offset k = f->start[i]; f->column != a->column && k < f->start[i + 1]; k++)
        w[f->column[k]] = 0;
    for (Offset k = a->start[i]; k < a->start[i + 1]; k++)
        w[a->column[k]] = a->value[k];
    if (job->how.shift != 0)
        w[i] += job->how.shift * shift_unit(job, i, w[i]);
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
        for (Offset l = job->upper[p]; l < f->start[p + 1]; l++) {
            sum += w[f->column[l]];
            w[f->column[l]] = 0;
        }
    }
    return sum;
}

/* Gives whether the pivot is sound. */
static bool eliminate_row(const Job *job, Index i, Scalar *restrict w)
{
    const Csr f = job->f;
    load_row(job, i, w);
    const double size = scalar_abs(w[i]);
    const Offset end = f.start[i + 1];
    Offset k = f.start[i];
    for (; k < end && f.column[k] < i; k++) {
        const Index p = f.column[k];
        f.value[k] = w[p];
        const Scalar multiplier = w[p] / job->pivot[p];
        for (Offset l = job->upper[p], last = f.start[p + 1]; l < last; l++)
            w[f.column[l]] -= multiplier * f.value[l];
    }
    job->upper[i] = k + (k < end && f.column[k] == i);
    for (; k < end; k++)
        f.value[k] = w[f.column[k]];
    Scalar pivot = w[i];
    if (job->how.omega != 0)
        pivot += job->how.omega * take_dropped(job, i, w);
    if (job->how.definite)
        pivot = scalar_real(pivot);
    job->pivot[i] = pivot;
    const double margin = job->how.definite ? job->sign * scalar_real(pivot) : scalar_abs(pivot);
    return margin > LEAST_PIVOT * size && margin >= DBL_MIN && margin <= DBL_MAX;
}

/* A row depends only on lower ones, so the lowest row to fail is the same for any team. */
static void eliminate_slices(void *context, Index first, Index end, int member)
{
    Job *job = context;
    const Schedule *schedule = job->schedule;
    for (Index k = schedule->slice_start[first]; k < schedule->slice_start[end]; k++) {
        const Index i = numbering_row(schedule->numbering, k);
        Index failed = atomic_load_explicit(&job->first_failed, memory_order_relaxed);
        if (i > failed || eliminate_row(job, i, job->dense[member]))
            continue;
        while (i < failed && !atomic_compare_exchange_weak(&job->first_failed, &failed, i))
            continue;
    }
}

static bool eliminate_all(Job *job)
{
    job->first_failed = INDEX_MAX;
    schedule_run(job->schedule, FORWARD, eliminate_slices, job);
    return job->first_failed == INDEX_MAX;
}

static double prevailing_sign(const Csr *a)
{
    enum { SAMPLES = 4096 };
    Index balance = 0;
    for (Offset i = 0; i < a->rows; i += a->rows / SAMPLES + 1) {
        const double diagonal = scalar_real(csr_at(a, (Index)i, (Index)i));
        balance += (diagonal > 0) - (diagonal < 0);
    }
    return balance < 0 ? -1 : 1;
}

static Status eliminate_with_shifts(Job *job, Notes *notes)
{
    if (eliminate_all(job))
        return OK;
    const char *name = job->how.name;
    const Index row = job->first_failed;
    const bool wrong_sign = job->how.definite && job->sign * scalar_real(job->pivot[row]) < 0;
    const char *fault = !scalar_is_finite(job->pivot[row]) ? "overflows"
                        : wrong_sign                       ? "has the wrong sign"
                                                           : "is zero";
    if (!job->how.grow_shift)
        return fail(FAIL_METHOD, "%s: the pivot in row %d %s; try a larger shift, or shift=auto",
                    name, row + 1, fault);
    const double given = job->how.shift;
    double shift = FIRST_SHIFT;
    while (shift < LAST_SHIFT && !interrupt_requested()) {
        job->how.shift = given + shift;
        if (eliminate_all(job))
            return note(notes, NOTE_WARNING,
                        "%s: the pivot in row %d %s, so the diagonal got a shift of %g", name,
                        row + 1, fault, shift);
        shift *= 2;
    }
    return fail(FAIL_METHOD, "%s: the pivot in row %d %s, and no shift helps; try -s matching",
                name, job->first_failed + 1, fault);
}

Status eliminate_on_pattern(const PrecondInput *in, Elimination how, Pool *scratch,
                            Factors *factors)
{
    const Index n = in->a->rows;
    Job job = {.a = *in->a, .f = *how.pattern, .how = how, .sign = prevailing_sign(in->a)};
    Pool *workspace;
    Csr *f;
    TRY(schedule_build(in->pool, how.pattern, &job.schedule));
    TRY(ALLOCATE(scratch, f, 1));
    TRY(ALLOCATE(scratch, job.f.value, csr_entries(how.pattern)));
    TRY(ALLOCATE(scratch, job.pivot, n));
    TRY(pool_create(scratch, &workspace));
    TRY(ALLOCATE(workspace, job.upper, n));
    TRY(ALLOCATE(workspace, job.dense, team_size()));
    for (int member = 0; member < team_size(); member++)
        TRY(ALLOCATE_ZEROED(workspace, job.dense[member], n));
    TRY(eliminate_with_shifts(&job, in->notes));
    pool_free(workspace);
    *f = job.f;
    *factors = (Factors){f, job.pivot, job.schedule, .triangles = TRIANGLE_BOTH};
    return OK;
}
