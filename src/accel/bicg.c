/* Biconjugate gradients (Fletcher 1976): CG on A, beside a shadow of it on A^H. */
#include "accel/accel.h"

static Status bicg(Iteration *it)
{
    const Index n = it->n;
    Scalar *r, *p, *q, *shadow_r, *shadow_p;
    const Scalar *shadow;
    TRY(ITERATION_VECTORS(it, &r, &p, &q, &shadow_r, &shadow_p));
    TRY(iteration_shadow(it, &shadow));
    start_residual(it, r);
    vector_copy(n, shadow, shadow_r);
    for (Scalar rho = 0;;) {
        const Scalar rho_before = rho;
        precondition(it, r, q);
        rho = vector_dot(n, shadow_r, q);
        const Scalar beta = rho_before == 0 ? 0 : rho / rho_before;
        update_direction(n, beta, q, p);
        precondition_adjoint(it, shadow_r, q);
        update_direction(n, scalar_conj(beta), q, shadow_p);

        const Scalar alpha = rho / multiply_dot(it, p, q, shadow_p);
        if (!is_divisor(alpha))
            return iteration_restart(it, SHADOW_BREAKDOWN);
        if (iteration_done(it, vector_step(n, alpha, p, q, it->x, r)))
            return OK;
        multiply_adjoint(it, shadow_p, q);
        vector_axpy(n, -scalar_conj(alpha), q, shadow_r);
    }
}

const AccelMethod PER_FIELD(accel_bicg) = {
    {"bicg", .summary = "biconjugate gradients", .traits = NEEDS_ADJOINT | TAKES_SIDE},
    bicg,
};
