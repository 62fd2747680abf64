/* With mu the spectral radius of Jacobi's iteration I - D^-1 A, Young's theory gives
 *
 *     SOR: omega = 2 / (1 + sqrt(1 - mu^2))      SSOR: omega = 2 / (1 + sqrt(2 - 2 mu))
 *
 * The first is the optimum for a consistently ordered matrix, also if mu is imaginary. Jacobi's own
 * best damping is 2 / (lambda_min + lambda_max), by the eigenvalues of D^-1 A. */
#include "base/interrupt.h"
#include "base/random.h"
#include "kernel/lanczos.h"
#include "kernel/vector.h"
#include "precond/splitting/splitting.h"

enum { MOST_LANCZOS_STEPS = 20000, MOST_POWER_STEPS = 2000 };

typedef struct {
    Pool *pool;
    Index n;
    const Layout *a;
    const Precond *jacobi;
} Estimator;

static void apply_matrix(void *state, Application how, const Scalar *x, Scalar *y)
{
    (void)how;
    layout_multiply(((const Estimator *)state)->a, x, y);
}

/* y = (I - D^-1 A) x */
static void jacobi_step(const Estimator *e, const Scalar *x, Scalar *y, Scalar *work[2])
{
    layout_multiply(e->a, x, work[0]);
    operator_apply(e->jacobi->inverse, APPLY_WHOLE, work[0], work[1]);
    vector_add_scaled(e->n, -1, work[1], x, y);
}

/* mu^2, as the Rayleigh quotient of the power method on (I - D^-1 A)^2. NaN if the dominant
 * eigenvalues are neither real nor imaginary. */
static double power_method(const Estimator *e, Scalar *x, Scalar *y, Scalar *work[2])
{
    const double tolerance =
        1e-3; /* for the change of 1 - mu^2 over a further eighth of the steps */
    double square = NAN, norm = vector_norm(e->n, y);
    for (Index steps = 1, check = 8;; steps++) {
        vector_scale(e->n, 1 / norm, y, x);
        jacobi_step(e, x, y, work);
        jacobi_step(e, y, y, work);
        norm = vector_norm(e->n, y);
        if (!(norm > DBL_EPSILON && isfinite(norm)))
            return norm <= DBL_EPSILON ? 0 : NAN;
        const bool last = steps == MOST_POWER_STEPS || interrupt_requested();
        if (!last && steps < check)
            continue;
        const double before = square;
        square = scalar_real(vector_dot(e->n, x, y));
        if (last || fabs(square - before) <= tolerance * fabs(1 - square))
            return norm - fabs(square) <= 0.1 * fabs(1 - square) ? square : NAN;
        check = steps + MAX(4, steps / 8);
    }
}

/* These give NaN where the theory gives nothing. */
static double omega_for_square(SplittingKind kind, double square)
{
    if (!(square < 1))
        return NAN;
    if (kind == SPLIT_JACOBI)
        return 1 / (1 - fmin(square, 0));
    if (kind == SPLIT_SSOR && square > 0)
        return fmax(1, 2 / (1 + sqrt(2 - 2 * sqrt(square))));
    return 2 / (1 + sqrt(1 - square));
}

static Status estimate_unsymmetric(const Estimator *e, SplittingKind kind, double *omega)
{
    Scalar *vector[4];
    for (size_t v = 0; v < COUNT_OF(vector); v++)
        TRY(ALLOCATE(e->pool, vector[v], e->n));
    /* Rich in the smoothest mode, and with some of every other. */
    for (Index k = 0; k < e->n; k++)
        vector[1][k] = 1 + random_signed(0, (uint64_t)k) / 4;
    *omega = omega_for_square(kind, power_method(e, vector[0], vector[1], vector + 2));
    return OK;
}

/* SSOR is not sensitive to omega, so a rough estimate serves it. */
static Status estimate_hermitian(Estimator *e, SplittingKind kind, double *omega)
{
    Extremes ends;
    const Status status =
        lanczos_extremes(e->pool, e->n, (Operator){apply_matrix, e}, e->jacobi->inverse,
                         MOST_LANCZOS_STEPS, kind == SPLIT_SSOR ? 0.1 : 1e-4, &ends);
    if (status != OK || !(ends.least > DBL_EPSILON))
        *omega = NAN;
    else if (kind == SPLIT_JACOBI)
        *omega = 2 / (ends.least + ends.greatest);
    else
        *omega = omega_for_square(kind, (1 - ends.least) * (1 - ends.least));
    return status == FAIL_METHOD ? OK : status;
}

Status splitting_best_omega(const PrecondInput *in, SplittingKind kind, const Precond *jacobi,
                            double *omega)
{
    const Numbering numbering = jacobi->numbering;
    Estimator e = {in->pool, in->a->rows, .jacobi = jacobi};
    TRY(layout_build(in->pool, in->a, numbering, numbering, PRECISION_DOUBLE, &e.a));
    TRY(in->symmetry.hermitian ? estimate_hermitian(&e, kind, omega)
                               : estimate_unsymmetric(&e, kind, omega));
    if (!isnan(*omega)) {
        *omega = fmin(fmax(*omega, 1e-6), 1.999999);
        return OK;
    }
    *omega = 1;
    return note(in->notes, NOTE_WARNING,
                "%s: the spectrum of this matrix gives no best omega, so omega is 1",
                jacobi->spec.method->name);
}
