#include "precond/multilevel/smoothed.h"

#include "precond/multilevel/truncate.h"

typedef struct {
    Strength s;
    const Index *aggregate;
    double damping;
    Index keep;
} Smoothing;

static void smooth_row(const void *context, Index i, RowSum *out, RowSum *spare)
{
    (void)spare;
    const Smoothing *job = context;
    const Strength s = job->s;
    const Index *aggregate = job->aggregate;
    if (aggregate[i] == NO_AGGREGATE)
        return;
    const Scalar direction = strength_direction(&s, i);
    const double bar = s.bar[i];
    RowSum row = *out;
    Scalar weak = 0, strong = 0;
    row_add(&row, aggregate[i], 0);
    for (Offset k = s.a.start[i], end = s.a.start[i + 1]; k < end; k++) {
        const Index j = s.a.column[k];
        const Scalar value = s.a.value[k];
        if (strength_pull(&s, direction, i, k) >= bar) {
            strong -= value;
            if (aggregate[j] != NO_AGGREGATE)
                row_add(&row, aggregate[j], -value);
        } else if (strength_relates(&s, i, j)) {
            weak += value;
        }
    }
    /* The filtered diagonal, but no less than the pulls, which is what bounds the radius. */
    const Scalar diagonal =
        scalar_real(direction * weak) < scalar_real(direction * strong) ? weak : strong;
    const Scalar factor = job->damping / diagonal;
    for (Index k = 0; k < row.count; k++)
        row.sum[row.column[k]] *= factor;
    row.sum[aggregate[i]] += 1 - job->damping;
    out->count = row.count;
    if (row.count > job->keep)
        row_truncate(out, 1, job->keep);
}

Status smooth_constants(Pool *pool, const Strength *s, Aggregates aggregates, double damping,
                        Index keep, Csr *p)
{
    const Smoothing job = {*s, aggregates.of, damping, keep};
    return csr_from_rows(
        pool,
        (RowRecipe){s->a.rows, aggregates.count, smooth_row, &job, .terms = csr_entries(&s->a)}, p);
}
