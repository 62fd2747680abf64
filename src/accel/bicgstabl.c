/* BiCGSTAB(L) (Sleijpen & Fokkema 1993): L steps of BiCG, then the polynomial of degree L that
 * leaves the least residual. It works on B = A M^-1, with x = M^-1 y. */
#include "accel/bicgstabl.h"

/* A fall by this within one iteration has all but exhausted the Krylov space, and the coefficients
 * of further steps would be quotients of rounding errors. */
static const double LUCKY = 1e-8;

typedef struct {
    Iteration *it;
    int degree;
    Scalar *r[MAX_DEGREE + 1], *u[MAX_DEGREE + 1]; /* r[j] = B^j r[0], and u likewise */
    Scalar *y, *z;
    const Scalar *shadow;
    Scalar rho, alpha;
    double norm; /* of the residual when the iteration began */
} Stabilised;

static void form_iterate(void *state, Scalar *x)
{
    const Stabilised *s = state;
    precondition(s->it, s->y, x);
}

/* Gives false at a breakdown, lucky or not. */
static bool bicg_steps(Stabilised *s)
{
    Iteration *it = s->it;
    const Index n = it->n;
    for (int j = 0; j < s->degree; j++) {
        const Scalar rho = vector_dot(n, s->shadow, s->r[j]), beta = s->alpha * (rho / s->rho);
        s->rho = rho;
        for (int i = 0; i <= j; i++)
            update_direction(n, -beta, s->r[i], s->u[i]);
        precondition(it, s->u[j], s->z);
        s->alpha = rho / multiply_dot(it, s->z, s->u[j + 1], s->shadow);
        if (!is_divisor(s->alpha))
            return false;
        if (vector_step(n, s->alpha, s->u[0], s->u[1], s->y, s->r[0]) < LUCKY * s->norm)
            return false;
        for (int i = 1; i <= j; i++)
            vector_axpy(n, -s->alpha, s->u[i + 1], s->r[i]);
        precondition(it, s->r[j], s->z);
        multiply(it, s->z, s->r[j + 1]);
    }
    return true;
}

/* Least squares by Gram-Schmidt on r[1..L] = Q T, with T unit upper triangular. Gives |r[0]|. */
static double minimise(Stabilised *s)
{
    const Index n = s->it->n;
    const int l = s->degree;
    Scalar t[MAX_DEGREE + 1][MAX_DEGREE + 1];
    Scalar along[MAX_DEGREE + 1] = {0}, gamma[MAX_DEGREE + 1] = {0}, for_y[MAX_DEGREE + 1] = {0};
    for (int i = 1; i <= l; i++) {
        const Scalar square = vector_dot(n, s->r[i], s->r[i]);
        const Scalar weight = is_divisor(square) ? 1 / square : 0;
        along[i] = weight * vector_dot(n, s->r[i], s->r[0]);
        for (int j = i + 1; j <= l; j++) {
            t[i][j] = weight * vector_dot(n, s->r[i], s->r[j]);
            vector_axpy(n, -t[i][j], s->r[i], s->r[j]);
        }
    }
    for (int i = l; i >= 1; i--) {
        gamma[i] = along[i];
        for (int j = i + 1; j <= l; j++) {
            gamma[i] -= t[i][j] * gamma[j];
            for_y[i] += j < l ? t[i][j] * gamma[j + 1] : 0;
        }
    }
    for (int i = 0; i < l; i++)
        for_y[i] += gamma[i + 1];
    s->rho *= -gamma[l];
    vector_add_many(n, l, 1, for_y, s->r, s->y);
    vector_add_many(n, l, -1, gamma + 1, s->u + 1, s->u[0]);
    return vector_add_many(n, l, -1, along + 1, s->r + 1, s->r[0]);
}

static Status iterate(Stabilised *s)
{
    Iteration *it = s->it;
    s->norm = vector_norm(it->n, s->r[0]);
    while (bicg_steps(s)) {
        s->norm = minimise(s);
        if (iteration_done(it, s->norm))
            return OK;
    }
    const double norm = vector_norm(it->n, s->r[0]);
    if (norm != s->norm && iteration_done(it, norm))
        return OK;
    return iteration_restart(it, SHADOW_BREAKDOWN);
}

Status bicgstabl_solve(Iteration *it, int degree)
{
    Stabilised s = {it, MIN(degree, it->n), .rho = 1};
    TRY(ITERATION_VECTORS(it, &s.y, &s.z, &s.r[0], &s.u[0]));
    for (int j = 1; j <= s.degree; j++)
        TRY(ITERATION_VECTORS(it, &s.r[j], &s.u[j]));
    TRY(iteration_shadow(it, &s.shadow));
    start_residual(it, s.r[0]);
    vector_zero(it->n, s.y);
    it->form_iterate = form_iterate;
    it->iterate_state = &s;
    TRY(iterate(&s));
    form_iterate(&s, it->x);
    return OK;
}
