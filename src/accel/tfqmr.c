/* Transpose-free QMR (Freund 1993): the residuals w of CGS, smoothed at each half step. The
 * residual has a recurrence of its own here, since the method itself knows only a bound. */
#include "accel/accel.h"

typedef struct {
    Scalar *r, *w, *u;
    Scalar *z, *az; /* M^-1 u, and A times that */
    Scalar *d, *ad; /* the direction, and A times that */
    double tau;     /* the quasi-residual */
    Scalar carry;   /* theta^2 eta */
} Smoothing;

/* Gives |r|. */
static double half_step(Iteration *it, Smoothing *s, Scalar alpha)
{
    const Index n = it->n;
    const double norm = vector_add_many(n, 1, -1, &alpha, &s->az, s->w);
    update_direction(n, s->carry / alpha, s->z, s->d);
    update_direction(n, s->carry / alpha, s->az, s->ad);
    const double length = hypot(s->tau, norm), cosine = s->tau / length, sine = norm / length;
    s->tau *= sine;
    s->carry = sine * sine * alpha;
    return vector_step(n, cosine * cosine * alpha, s->d, s->ad, it->x, s->r);
}

static void multiply_u(Iteration *it, const Smoothing *s)
{
    precondition(it, s->u, s->z);
    multiply(it, s->z, s->az);
}

static Status tfqmr(Iteration *it)
{
    const Index n = it->n;
    Smoothing s = {.tau = vector_norm(n, it->b)};
    Scalar *v;
    const Scalar *shadow;
    TRY(ITERATION_VECTORS(it, &s.r, &s.w, &s.u, &s.z, &s.az, &s.d, &s.ad, &v));
    TRY(iteration_shadow(it, &shadow));
    start_residual(it, s.r);
    vector_copy(n, s.r, s.w);
    Scalar rho = vector_dot(n, shadow, s.w), beta = 0;
    for (int64_t halves = 2;; halves += 2) {
        update_direction(n, beta, s.w, s.u);
        multiply_u(it, &s);
        update_direction(n, beta, s.az, v);
        const Scalar alpha = rho / vector_dot(n, shadow, v);
        if (!is_divisor(alpha))
            return iteration_restart(it, SHADOW_BREAKDOWN);
        double norm = half_step(it, &s, alpha);
        if (s.tau > 0) {
            vector_axpy(n, -alpha, v, s.u);
            multiply_u(it, &s);
            norm = half_step(it, &s, alpha);
        }
        /* Without rounding, |r| <= sqrt(halves + 1) tau. */
        if (iteration_done(it, norm) || norm > 2 * sqrt((double)halves + 1) * s.tau)
            return OK;

        const Scalar rho_before = rho;
        rho = vector_dot(n, shadow, s.w);
        beta = rho / rho_before;
        update_direction(n, beta, s.az, v);
    }
}

const AccelMethod PER_FIELD(accel_tfqmr) = {
    {"tfqmr", .summary = "transpose-free quasi-minimal residual", .traits = TAKES_SIDE},
    tfqmr,
};
