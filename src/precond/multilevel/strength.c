#include "precond/multilevel/strength.h"

#include "base/team.h"

/* A row whose pulls add up to less than this share of its diagonal is left to the smoother. */
static const double LEAST_TOTAL_PULL = 0.2;

static void measure_rows(void *context, Piece piece)
{
    const Strength s = *(const Strength *)context;
    for (Index i = (Index)piece.begin; i < piece.end; i++) {
        const Scalar direction = strength_direction(&s, i);
        double largest = 0, twice_total = 0;
        for (Offset k = s.a.start[i]; k < s.a.start[i + 1]; k++) {
            const double pull = strength_pull(&s, direction, i, k);
            largest = MAX(largest, pull);
            twice_total += pull + fabs(pull);
        }
        const bool pulled = twice_total > 2 * LEAST_TOTAL_PULL * scalar_abs(s.diagonal[i]);
        s.bar[i] = pulled ? MAX(s.threshold * largest, DBL_MIN) : INFINITY;
    }
}

Status strength_measure(Pool *pool, Strength *s)
{
    TRY(ALLOCATE(pool, s->bar, s->a.rows));
    parallel_for(s->a.rows, csr_grain(&s->a), measure_rows, s);
    return OK;
}
