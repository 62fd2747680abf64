/* CG on B^H B y = B^H b, with B = A M^-1 and x = M^-1 y: the least residual. */
#include "accel/accel.h"

static Status cgnr(Iteration *it)
{
    const Index n = it->n;
    Scalar *r, *p, *z, *q;
    TRY(ITERATION_VECTORS(it, &r, &p, &z, &q));
    start_residual(it, r);
    it->minimises = true;
    double norm = vector_norm(n, r), rho = 0, norm_of_b = 0; /* |B|, from below */
    do {
        const double rho_before = rho;
        multiply_adjoint(it, r, q);
        precondition_adjoint(it, q, z);
        rho = scalar_real(vector_dot(n, z, z));
        if (is_negligible(sqrt(rho), norm_of_b * norm))
            return iteration_stall(it, ORTHOGONAL_TO_RANGE);
        update_direction(n, rho_before == 0 ? 0 : rho / rho_before, z, p);
        precondition(it, p, z);
        const double alpha = rho / scalar_real(multiply_dot(it, z, q, q));
        norm_of_b = fmax(norm_of_b, 1 / sqrt(alpha));
        norm = vector_step(n, alpha, z, q, it->x, r);
    } while (!iteration_done(it, norm));
    return OK;
}

const AccelMethod PER_FIELD(accel_cgnr) = {
    {"cgnr", .summary = "conjugate gradients on the normal equations, least residual",
     .traits = NEEDS_ADJOINT | TAKES_SIDE},
    cgnr,
};
