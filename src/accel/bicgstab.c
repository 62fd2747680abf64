/* BiCGSTAB (van der Vorst 1992): a step of BiCG, then one of minimal residual. */
#include "accel/accel.h"

static Status bicgstab(Iteration *it)
{
    const Index n = it->n;
    const Scalar *shadow = it->b;
    Scalar *r, *p, *v, *z, *t;
    TRY(ITERATION_VECTORS(it, &r, &p, &v, &z, &t));
    vector_copy(n, it->b, r);
    vector_copy(n, it->b, p);
    Scalar rho = vector_dot(n, shadow, r);
    for (;;) {
        precondition(it, p, z);
        const Scalar sigma = multiply_dot(it, z, v, shadow);
        if (!is_divisor(sigma))
            return iteration_restart(it, "the shadow residual is orthogonal to A p");
        const Scalar alpha = rho / sigma;
        vector_step(n, alpha, z, v, it->x, r);

        precondition(it, r, z);
        const Scalar tt = multiply_dot(it, z, t, t);
        const Scalar omega = is_divisor(tt) ? vector_dot(n, t, r) / tt : 0;
        if (iteration_done(it, vector_step(n, omega, z, t, it->x, r)))
            return OK;

        const Scalar rho_before = rho;
        rho = vector_dot(n, shadow, r);
        if (!is_divisor(rho) || !is_divisor(omega))
            return iteration_restart(it, omega == 0 ? "omega vanished" : "rho vanished");
        vector_axpy(n, -omega, v, p);
        vector_add_scaled(n, rho / rho_before * (alpha / omega), p, r, p);
    }
}

const AccelMethod PER_FIELD(accel_bicgstab) = {
    {"bicgstab", .summary = "stabilised biconjugate gradients", .traits = TAKES_SIDE},
    bicgstab,
};
