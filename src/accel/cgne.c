/* CG on B B^H u = b, with B = A M^-1 and x = M^-1 B^H u (Craig 1955): the least error of M x. */
#include "accel/accel.h"

static Status cgne(Iteration *it)
{
    const Index n = it->n;
    Scalar *r, *p, *z, *q;
    TRY(ITERATION_VECTORS(it, &r, &p, &z, &q));
    start_residual(it, r);
    double norm = vector_norm(n, r), rho = 0;
    do {
        const double rho_before = rho;
        rho = norm * norm;
        multiply_adjoint(it, r, q);
        precondition_adjoint(it, q, z);
        update_direction(n, rho_before == 0 ? 0 : rho / rho_before, z, p);
        const double alpha = rho / scalar_real(vector_dot(n, p, p));
        if (!is_divisor(alpha))
            return iteration_restart(it, SINGULAR_ON_KRYLOV_SPACE);
        precondition(it, p, z);
        multiply(it, z, q);
        norm = vector_step(n, alpha, z, q, it->x, r);
    } while (!iteration_done(it, norm));
    return OK;
}

const AccelMethod PER_FIELD(accel_cgne) = {
    {"cgne", .summary = "conjugate gradients on the normal equations, least error",
     .traits = NEEDS_ADJOINT | TAKES_SIDE},
    cgne,
};
