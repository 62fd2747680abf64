/* Conjugate gradients squared (Sonneveld 1989): the polynomial of BiCG applied twice. */
#include "accel/accel.h"

static Status cgs(Iteration *it)
{
    const Index n = it->n;
    Scalar *r, *u, *p, *q, *z, *v;
    const Scalar *shadow;
    TRY(ITERATION_VECTORS(it, &r, &u, &p, &q, &z, &v));
    TRY(iteration_shadow(it, &shadow));
    start_residual(it, r);
    vector_copy(n, r, u);
    vector_copy(n, r, p);
    for (Scalar rho = vector_dot(n, shadow, r);;) {
        precondition(it, p, z);
        const Scalar alpha = rho / multiply_dot(it, z, v, shadow);
        if (!is_divisor(alpha))
            return iteration_restart(it, SHADOW_BREAKDOWN);
        vector_add_scaled(n, -alpha, v, u, q);
        vector_axpy(n, 1, q, u);
        precondition(it, u, z);
        multiply(it, z, v);
        if (iteration_done(it, vector_step(n, alpha, z, v, it->x, r)))
            return OK;

        const Scalar rho_before = rho;
        rho = vector_dot(n, shadow, r);
        const Scalar beta = rho / rho_before;
        vector_add_scaled(n, beta, q, r, u);
        update_direction(n, beta, q, p);
        update_direction(n, beta, u, p);
    }
}

const AccelMethod PER_FIELD(accel_cgs) = {
    {"cgs", .summary = "conjugate gradients squared", .traits = TAKES_SIDE},
    cgs,
};
