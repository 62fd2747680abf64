#include "kernel/lanczos.h"

#include "base/interrupt.h"
#include "base/random.h"
#include "kernel/vector.h"
#include "sparse/tridiagonal.h"

/* z = M^-1 v_next, and beta_next from the two. */
static Status measure_next(Lanczos *s)
{
    if (s->inverse.apply)
        operator_apply(s->inverse, APPLY_WHOLE, s->v_next, s->z);
    else
        vector_copy(s->n, s->v_next, s->z);
    const double square = scalar_real(vector_dot(s->n, s->v_next, s->z));
    if (s->sign == 0)
        s->sign = square < 0 ? -1 : 1;
    s->beta_next = sqrt(s->sign * square);
    if (isfinite(s->beta_next) && (square != 0 || s->beta != 0))
        return OK;
    return fail(FAIL_METHOD, "the preconditioner is not definite; try -a gmres");
}

Status lanczos_start(Lanczos *s)
{
    s->sign = s->alpha = s->beta = 0;
    return measure_next(s);
}

Status lanczos_step(Lanczos *s)
{
    const double beta_before = s->beta;
    Scalar *const earlier[] = {s->v_next, s->v}, *w = s->z;
    s->beta = s->beta_next;
    vector_scale(s->n, s->sign / s->beta, s->z, s->q);
    operator_apply(s->a, APPLY_WHOLE, s->q, w);
    s->alpha = scalar_real(vector_dot(s->n, s->q, w));
    const Scalar weights[] = {s->alpha / s->beta, beta_before > 0 ? s->beta / beta_before : 0};
    vector_add_many(s->n, beta_before > 0 ? 2 : 1, -1, weights, earlier, w);
    s->v_next = w;
    s->v = earlier[0];
    s->z = earlier[1];
    return measure_next(s);
}

/* An end that is zero to within rounding has no relative accuracy to wait for. */
static bool has_settled(const Extremes *before, const Extremes *now, double tolerance)
{
    const double rounding = 16 * DBL_EPSILON * (now->greatest - now->least);
    return fabs(now->least - before->least) <= tolerance * fabs(now->least) + rounding &&
           fabs(now->greatest - before->greatest) <= tolerance * fabs(now->greatest) + rounding;
}

static Status find_extremes(Lanczos *s, double *alpha, double *beta, Index max_steps,
                            double tolerance, Extremes *found)
{
    TRY(lanczos_start(s));
    *found = (Extremes){.least = NAN, .greatest = NAN};
    for (Index k = 1, next_look = 4; !found->settled && found->steps < max_steps; k++) {
        TRY(lanczos_step(s));
        alpha[k - 1] = s->sign * s->alpha;
        beta[k - 1] = s->beta_next;
        const bool exhausted = s->beta_next <= 16 * DBL_EPSILON * fabs(s->alpha);
        if (interrupt_requested())
            max_steps = k;
        if (k < MIN(next_look, max_steps) && !exhausted)
            continue;
        const Extremes before = *found;
        *found = (Extremes){tridiagonal_eigenvalue(k, alpha, beta, 0),
                            tridiagonal_eigenvalue(k, alpha, beta, k - 1), .steps = k};
        found->settled = exhausted || (k == next_look && has_settled(&before, found, tolerance));
        next_look = k + MAX(4, k / 4);
    }
    return OK;
}

Status lanczos_extremes(Pool *pool, Index n, Operator a, Operator inverse, Index max_steps,
                        double tolerance, Extremes *extremes)
{
    Pool *scratch;
    Lanczos s = {n, a, .inverse = inverse};
    double *coefficients;
    TRY(pool_create(pool, &scratch));
    TRY(ALLOCATE(scratch, coefficients, 2 * (Offset)max_steps));
    TRY(ALLOCATE(scratch, s.q, n));
    TRY(ALLOCATE(scratch, s.v, n));
    TRY(ALLOCATE(scratch, s.v_next, n));
    TRY(ALLOCATE(scratch, s.z, n));
    for (Index i = 0; i < n; i++)
        s.v_next[i] = random_signed(1, (uint64_t)i);
    const Status status =
        find_extremes(&s, coefficients, coefficients + max_steps, max_steps, tolerance, extremes);
    pool_free(scratch);
    return status;
}
