/* IDR(s) in its biorthogonal form (van Gijzen & Sonneveld 2011). Each cycle of s + 1 steps forces
 * the residual into a space of s fewer dimensions. Each step is one iteration. */
#include "accel/basis.h"
#include "base/random.h"

enum { MAX_SHADOWS = 32 };

/* Below this cosine, a step of least residual would spoil the next cycle's coefficients. */
static const double LEAST_COSINE = 0.7;

typedef struct {
    int s;
    Scalar *p[MAX_SHADOWS], *u[MAX_SHADOWS], *g[MAX_SHADOWS]; /* the shadows, and g = A u */
    Scalar m[MAX_SHADOWS][MAX_SHADOWS];                       /* m[j][i] = p_i^H g_j, for i >= j */
    Scalar f[MAX_SHADOWS];                                    /* P^H r */
    Scalar omega;
    Scalar *r, *v, *z;
} Idr;

static Status start(Iteration *it, Idr *d)
{
    const Index n = it->n;
    TRY(ITERATION_VECTORS(it, &d->r, &d->v, &d->z));
    start_residual(it, d->r);
    for (int k = 0; k < d->s; k++) {
        TRY(ITERATION_VECTORS(it, &d->p[k], &d->u[k], &d->g[k]));
        Scalar *p = d->p[k];
        for (Index i = 0; i < n; i++)
            p[i] = random_signed((uint64_t)it->breakdowns * MAX_SHADOWS + (uint64_t)k, (uint64_t)i);
        const double square = scalar_real(vector_dot(n, p, p));
        vector_scale(n, 1 / orthogonalise(n, k, d->p, square, p, d->f, d->v), p, p);
        vector_zero(n, d->u[k]);
        vector_zero(n, d->g[k]);
        d->m[k][k] = 1;
    }
    return OK;
}

/* Replaces pair k by one in the next space, with g_k orthogonal to the shadows before k. */
static void renew_pair(Iteration *it, Idr *d, int k)
{
    const Index n = it->n;
    const int rest = d->s - k;
    Scalar c[MAX_SHADOWS] = {0};
    for (int i = k; i < d->s; i++) {
        c[i] = d->f[i];
        for (int j = k; j < i; j++)
            c[i] -= d->m[j][i] * c[j];
        c[i] /= d->m[i][i];
    }
    vector_copy(n, d->r, d->v);
    vector_add_many(n, rest, -1, c + k, d->g + k, d->v);
    precondition(it, d->v, d->z);
    vector_combine(n, d->omega, d->z, c[k], d->u[k], d->u[k]);
    vector_add_many(n, rest - 1, 1, c + k + 1, d->u + k + 1, d->u[k]);
    multiply(it, d->u[k], d->g[k]);
    for (int i = 0; i < k; i++) {
        const Scalar alpha = vector_dot(n, d->p[i], d->g[k]) / d->m[i][i];
        vector_axpy(n, -alpha, d->g[i], d->g[k]);
        vector_axpy(n, -alpha, d->u[i], d->u[k]);
    }
    vector_dots(n, rest, d->p + k, d->g[k], d->m[k] + k);
}

/* The length of the step along z = M^-1 r, with v = A z, that enters the next space. */
static Scalar choose_omega(Iteration *it, const Idr *d, double norm)
{
    precondition(it, d->r, d->z);
    const double length = sqrt(scalar_real(multiply_dot(it, d->z, d->v, d->v)));
    const Scalar along = vector_dot(it->n, d->v, d->r) / length;
    return scalar_sign(along) * fmax(scalar_abs(along), LEAST_COSINE * norm) / length;
}

static Status idr(Iteration *it)
{
    const Index n = it->n;
    Idr d = {MIN(spec_integer(it->spec, "shadows"), n), .omega = 1};
    TRY(start(it, &d));
    for (double norm = 0;;) {
        vector_dots(n, d.s, d.p, d.r, d.f);
        for (int k = 0; k < d.s; k++) {
            renew_pair(it, &d, k);
            const Scalar beta = d.f[k] / d.m[k][k];
            if (!scalar_is_finite(beta))
                return iteration_restart(it, SHADOW_BREAKDOWN);
            norm = vector_step(n, beta, d.u[k], d.g[k], it->x, d.r);
            if (iteration_done(it, norm))
                return OK;
            for (int i = k + 1; i < d.s; i++)
                d.f[i] -= beta * d.m[k][i];
        }
        d.omega = choose_omega(it, &d, norm);
        if (!is_divisor(d.omega))
            return iteration_restart(it, SINGULAR_ON_KRYLOV_SPACE);
        if (iteration_done(it, vector_step(n, d.omega, d.z, d.v, it->x, d.r)))
            return OK;
    }
}

static const Param params[] = {
    {"shadows", PARAM_INTEGER, "4", 1, MAX_SHADOWS, NULL, "s, the number of shadow residuals"},
    {0},
};

const AccelMethod PER_FIELD(accel_idr) = {
    {"idr", NULL, "induced dimension reduction", TAKES_SIDE, params, true},
    idr,
};
