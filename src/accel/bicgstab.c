/* BiCGSTAB (van der Vorst 1992): a step of BiCG, then one of minimal residual. */
#include "accel/bicgstabl.h"

static Status bicgstab(Iteration *it)
{
    const Index n = it->n;
    const int degree = spec_integer(it->spec, "degree");
    if (degree > 1)
        return bicgstabl_solve(it, degree);
    Scalar *r, *p, *v, *z, *t;
    const Scalar *shadow;
    TRY(ITERATION_VECTORS(it, &r, &p, &v, &z, &t));
    TRY(iteration_shadow(it, &shadow));
    start_residual(it, r);
    vector_copy(n, r, p);
    for (Scalar rho = vector_dot(n, shadow, r);;) {
        precondition(it, p, z);
        const Scalar alpha = rho / multiply_dot(it, z, v, shadow);
        if (!is_divisor(alpha))
            return iteration_restart(it, SHADOW_BREAKDOWN);
        vector_step(n, alpha, z, v, it->x, r);

        precondition(it, r, z);
        const Scalar square = multiply_dot(it, z, t, t);
        const Scalar omega = is_divisor(square) ? vector_dot(n, t, r) / square : 0;
        if (iteration_done(it, vector_step(n, omega, z, t, it->x, r)))
            return OK;
        if (omega == 0)
            return iteration_restart(it, "omega vanished; try -a bicgstab:2 or -a gmres");

        const Scalar rho_before = rho;
        rho = vector_dot(n, shadow, r);
        vector_axpy(n, -omega, v, p);
        update_direction(n, rho / rho_before * (alpha / omega), r, p);
    }
}

static const Param params[] = {
    {"degree", PARAM_INTEGER, "1", 1, MAX_DEGREE, NULL, "L, of the minimal residual polynomial"},
    {0},
};

const AccelMethod PER_FIELD(accel_bicgstab) = {
    {"bicgstab", NULL, "stabilised biconjugate gradients", TAKES_SIDE, params, true},
    bicgstab,
};
