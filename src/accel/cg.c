/* Preconditioned conjugate gradients (Hestenes & Stiefel 1952). */
#include "accel/definite.h"
#include "sparse/tridiagonal.h"

/* The Lanczos matrix of M^-1 A, which follows from the coefficients. */
typedef struct {
    double *diagonal, *beside;
    Index order, capacity;
    double alpha; /* the latest */
} Tridiagonal;

static Status extend(const Iteration *it, Tridiagonal *t, double alpha, double beta)
{
    if (it->is_inner || t->order > INDEX_MAX / 4)
        return OK;
    if (t->order == t->capacity) {
        t->capacity = MAX(1024, 2 * t->capacity);
        TRY(REALLOCATE(it->pool, t->diagonal, t->capacity));
        TRY(REALLOCATE(it->pool, t->beside, t->capacity));
    }
    t->diagonal[t->order] = 1 / alpha;
    if (t->order > 0) {
        t->diagonal[t->order] += beta / t->alpha;
        t->beside[t->order - 1] = sqrt(beta) / t->alpha;
    }
    t->order++;
    t->alpha = alpha;
    return OK;
}

/* Each run sees a part of the spectrum from within, so the largest estimate is the best. */
static void estimate_condition(Iteration *it, const Tridiagonal *t)
{
    const double first = tridiagonal_eigenvalue(t->order, t->diagonal, t->beside, 0);
    const double last = tridiagonal_eigenvalue(t->order, t->diagonal, t->beside, t->order - 1);
    const double condition = fmax(last / first, first / last);
    if (isfinite(condition))
        it->condition_estimate = fmax(it->condition_estimate, condition);
}

static Status iterate(Iteration *it, Tridiagonal *t)
{
    const Index n = it->n;
    Scalar *r, *p, *q;
    TRY(ITERATION_VECTORS(it, &r, &p, &q));
    Scalar *z = q; /* never needed at the same time */
    start_residual(it, r);
    for (Signs signs = {0};;) {
        precondition(it, r, z);
        const double rho = scalar_real(vector_dot(n, r, z));
        const double beta = signs.rho == 0 ? 0 : rho / signs.rho;
        update_direction(n, beta, z, p);
        const double curvature = scalar_real(multiply_dot(it, p, q, p));
        TRY(watch_signs(it, &signs, rho, curvature));
        const double alpha = rho / curvature;
        TRY(extend(it, t, alpha, beta));
        if (iteration_done(it, vector_step(n, alpha, p, q, it->x, r)))
            return OK;
    }
}

static Status cg(Iteration *it)
{
    Tridiagonal t = {0};
    TRY(iterate(it, &t));
    if (it->indefinite)
        it->condition_estimate = 0;
    else if (t.order > 0)
        estimate_condition(it, &t);
    pool_release(t.diagonal);
    pool_release(t.beside);
    return OK;
}

const AccelMethod PER_FIELD(accel_cg) = {
    {"cg", .summary = "conjugate gradients",
     .traits = NEEDS_HERMITIAN | NEEDS_DEFINITE | LOWERS_ERROR},
    cg,
};
