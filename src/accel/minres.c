/* MINRES (Paige & Saunders 1975): the least M^-1-norm of the residual, for any Hermitian A. The
 * residual has a recurrence of its own here, since the stopping test wants its 2-norm. */
#include "accel/paige.h"

static Status minres(Iteration *it)
{
    const Index n = it->n;
    Paige s;
    Scalar *r, *d[2]; /* the last two directions, times their gammas; the older first */
    TRY(paige_start(it, &s));
    TRY(ITERATION_VECTORS(it, &r, &d[0], &d[1]));
    start_residual(it, r);
    vector_zero(n, d[0]);
    vector_zero(n, d[1]);
    double phi_bar = s.lanczos.beta_next, gamma[2] = {1, 1};
    do {
        TRY(paige_step(&s));
        if (paige_is_singular(&s))
            return iteration_stall(it, SINGULAR_ON_KRYLOV_SPACE);
        const double step = s.cosine * phi_bar / s.gamma;
        phi_bar *= s.sine;

        Scalar *direction = d[0];
        vector_combine(n, -s.epsilon / gamma[0], d[0], -s.delta / gamma[1], d[1], direction);
        vector_axpy(n, 1, s.lanczos.q, direction);
        d[0] = d[1];
        d[1] = direction;
        gamma[0] = gamma[1];
        gamma[1] = s.gamma;

        vector_axpy(n, step, direction, it->x);
        vector_combine(n, s.sine * s.sine, r, -step, s.lanczos.v_next, r);
    } while (!iteration_done(it, vector_norm(n, r)));
    return OK;
}

const AccelMethod PER_FIELD(accel_minres) = {
    {"minres", .summary = "minimal residual for Hermitian matrices, definite or not",
     .traits = NEEDS_HERMITIAN},
    minres,
};
