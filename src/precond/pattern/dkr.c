/* The factorisation that changes only the diagonal: M = (P + L) P^-1 (P + U) with A's L and U. */
#include "precond/pattern/dkr.h"

#include "kernel/each_row.h"

typedef struct {
    Pivoting *pivoting;
    const Schedule *schedule;
    Scalar *pivot;
} Job;

static void find_pivot(void *context, Index i)
{
    const Job *job = context;
    const Csr *a = job->pivoting->a;
    const Scalar diagonal = pivoting_shifted(job->pivoting, i, csr_at(a, i, i));
    Scalar pivot = diagonal;
    for (Offset k = a->start[i]; k < a->start[i + 1] && a->column[k] < i; k++) {
        const Index j = a->column[k];
        pivot -= a->value[k] / job->pivot[j] * csr_at(a, j, i);
    }
    job->pivot[i] = pivoting_check(job->pivoting, i, pivot, diagonal);
}

static void find_pivots(void *context)
{
    schedule_each_row(((const Job *)context)->schedule, FORWARD, find_pivot, context);
}

Status dkr_pivots(Pivoting *pivoting, const Schedule *schedule, Notes *notes, Scalar *pivot)
{
    return factorise_with_shifts(pivoting, notes, find_pivots, &(Job){pivoting, schedule, pivot});
}

static Status setup_dkr(const PrecondInput *in, Precond *m)
{
    Pivoting pivoting = pivoting_for(in, &m->spec);
    const Schedule *schedule;
    Scalar *pivot;
    TRY(schedule_build(in->pool, in->a, &schedule));
    TRY(ALLOCATE(in->pool, pivot, in->a->rows));
    TRY(dkr_pivots(&pivoting, schedule, in->notes, pivot));
    TRY(factored_setup(in, (Factors){in->a, pivot, schedule, .triangles = TRIANGLE_BOTH}, m));
    pool_release(pivot);
    return OK;
}

static const Param params[] = {PARAM_SHIFT, PARAM_PRECISION("double"), {0}};

const PrecondMethod PER_FIELD(precond_dkr) = {
    {"dkr", "dilu", "Dupont-Kendall-Rachford: an incomplete LU that changes only the diagonal",
     KEEPS_SYMMETRY | ADAPTS_TO_SYMMETRY | HAS_ADJOINT | HAS_HALVES, params, false},
    setup_dkr,
};
