/* With mu the spectral radius of Jacobi's iteration I - D^-1 A, Young's theory gives
 *
 *     SOR: omega = 2 / (1 + sqrt(1 - mu^2))      SSOR: omega = 2 / (1 + sqrt(2 - 2 mu))
 *
 * The first is the optimum for a consistently ordered matrix, also if mu is imaginary. Jacobi's own
 * best damping is 2 / (lambda_min + lambda_max), by the eigenvalues of D^-1 A. */
#include "base/interrupt.h"
#include "base/random.h"
#include "kernel/vector.h"
#include "precond/splitting/splitting.h"
#include "sparse/tridiagonal.h"

enum { MOST_STEPS = 20000, MOST_POWER_STEPS = 2000, FIRST_CHECK = 8 };

typedef struct {
    Index n;
    const Layout *a;
    Operator jacobi;
    double tolerance; /* for the relative change of 1 - mu over the last eighth of the steps */
    Scalar *vector[4];
    double *diagonal, *beside;
} Estimator;

static Index next_check(Index step)
{
    return step + MAX(FIRST_CHECK / 2, step / 8);
}

typedef struct {
    double lowest, highest;
} Interval;

/* Lanczos on D^-1 A, for a Hermitian A and a D that is definite, of either sign. */
static Interval lanczos_interval(const Estimator *e)
{
    const Index n = e->n;
    Scalar *r = e->vector[0], *z = e->vector[1], *earlier = e->vector[2], *next = e->vector[3];
    Interval found = {NAN, NAN};
    operator_apply(e->jacobi, APPLY_WHOLE, r, z);
    double square = scalar_real(vector_dot(n, r, z)), beta = 0;
    const double sign = square < 0 ? -1 : 1;
    vector_zero(n, earlier);
    for (Index steps = 1, check = FIRST_CHECK;; steps++) {
        const double scale = 1 / sqrt(sign * square);
        vector_scale(n, scale, r, r);
        vector_scale(n, scale, z, z);
        const double alpha = sign * scalar_real(layout_multiply_dot(e->a, z, next, z));
        vector_axpy(n, -alpha, r, next);
        vector_add_scaled(n, -beta, earlier, next, earlier);
        Scalar *const latest = earlier;
        earlier = r;
        r = latest;
        operator_apply(e->jacobi, APPLY_WHOLE, r, z);
        square = scalar_real(vector_dot(n, r, z));
        if (!isfinite(alpha + square) || sign * square < -DBL_EPSILON)
            return (Interval){NAN, NAN};
        e->diagonal[steps - 1] = alpha;
        e->beside[steps - 1] = beta = sqrt(fabs(square));
        const bool last = beta <= sqrt(DBL_EPSILON) || steps == MOST_STEPS || interrupt_requested();
        if (!last && steps < check)
            continue;
        const Interval before = found;
        found.lowest = tridiagonal_eigenvalue(steps, e->diagonal, e->beside, 0);
        found.highest = tridiagonal_eigenvalue(steps, e->diagonal, e->beside, steps - 1);
        if (last || found.lowest <= DBL_EPSILON ||
            fabs(before.lowest - found.lowest) + fabs(before.highest - found.highest) <=
                e->tolerance * found.lowest)
            return found;
        check = next_check(steps);
    }
}

/* mu^2, as the Rayleigh quotient of the power method on (I - D^-1 A)^2. NaN if the dominant
 * eigenvalues are neither real nor imaginary. */
static double power_square(const Estimator *e)
{
    const Index n = e->n;
    Scalar *x = e->vector[0], *y = e->vector[1], *product = e->vector[2], *z = e->vector[3];
    double square = NAN, norm = vector_norm(n, x);
    for (Index steps = 1, check = FIRST_CHECK;; steps++) {
        vector_scale(n, 1 / norm, x, x);
        for (int half = 0; half < 2; half++) {
            layout_multiply(e->a, half == 0 ? x : y, product);
            operator_apply(e->jacobi, APPLY_WHOLE, product, z);
            vector_add_scaled(n, -1, z, half == 0 ? x : y, y);
        }
        norm = vector_norm(n, y);
        if (!(norm > DBL_EPSILON && isfinite(norm)))
            return norm <= DBL_EPSILON ? 0 : NAN;
        const bool last = steps == MOST_POWER_STEPS || interrupt_requested();
        if (last || steps == check) {
            const double before = square;
            square = scalar_real(vector_dot(n, x, y));
            if (last || fabs(square - before) <= e->tolerance * fabs(1 - square))
                return norm - fabs(square) <= 0.1 * fabs(1 - square) ? square : NAN;
            check = next_check(steps);
        }
        vector_copy(n, y, x);
    }
}

/* NaN where the theory gives nothing. */
static double recommend(Estimator *e, SplittingKind kind, bool hermitian)
{
    double square;
    /* Only SOR is sensitive to omega, and the power method is too slow to be as exact. */
    e->tolerance = kind != SPLIT_SOR ? 0.05 : hermitian ? 1e-4 : 1e-3;
    if (hermitian) {
        const Interval spectrum = lanczos_interval(e);
        if (!(spectrum.lowest > DBL_EPSILON))
            return NAN;
        if (kind == SPLIT_JACOBI)
            return 2 / (spectrum.lowest + spectrum.highest);
        square = (1 - spectrum.lowest) * (1 - spectrum.lowest);
    } else {
        square = power_square(e);
    }
    if (!(square < 1))
        return NAN;
    if (kind == SPLIT_JACOBI)
        return 1 / (1 - fmin(square, 0));
    if (kind == SPLIT_SSOR && square > 0)
        return fmax(1, 2 / (1 + sqrt(2 - 2 * sqrt(square))));
    return 2 / (1 + sqrt(1 - square));
}

Status splitting_best_omega(const PrecondInput *in, SplittingKind kind, const Precond *jacobi,
                            double *omega)
{
    const Numbering numbering = jacobi->numbering;
    Estimator e = {in->a->rows, .jacobi = jacobi->inverse};
    TRY(layout_build(in->pool, in->a, numbering, numbering, PRECISION_DOUBLE, &e.a));
    for (size_t v = 0; v < COUNT_OF(e.vector); v++)
        TRY(ALLOCATE(in->pool, e.vector[v], e.n));
    TRY(ALLOCATE(in->pool, e.diagonal, MOST_STEPS));
    TRY(ALLOCATE(in->pool, e.beside, MOST_STEPS));
    /* Rich in the smoothest mode, and with some of every other. */
    for (Index k = 0; k < e.n; k++)
        e.vector[0][k] = 1 + random_signed(0, (uint64_t)numbering_row(numbering, k)) / 4;
    *omega = recommend(&e, kind, in->symmetry.hermitian);
    if (!isnan(*omega)) {
        *omega = fmin(fmax(*omega, 1e-6), 1.999999);
        return OK;
    }
    *omega = 1;
    return note(in->notes, NOTE_WARNING,
                "%s: the spectrum of this matrix gives no best omega, so omega is 1",
                jacobi->spec.method->name);
}
