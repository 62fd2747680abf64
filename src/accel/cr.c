/* Conjugate residuals (Stiefel 1955): the least M^-1-norm of the residual, by CG's recurrences. */
#include "accel/accel.h"

static Status cr(Iteration *it)
{
    const Index n = it->n;
    Scalar *r, *z, *p, *q, *t; /* z = M^-1 r, q = A p */
    TRY(ITERATION_VECTORS(it, &r, &z, &p, &q, &t));
    start_residual(it, r);
    precondition(it, r, z);
    for (double rho = 0;;) {
        const double rho_before = rho;
        rho = scalar_real(multiply_dot(it, z, t, z));
        const double beta = rho_before == 0 ? 0 : rho / rho_before;
        update_direction(n, beta, z, p);
        update_direction(n, beta, t, q);
        precondition(it, q, t);
        const double alpha = rho / scalar_real(vector_dot(n, q, t));
        if (!is_divisor(alpha))
            return iteration_restart(it, FOUND_INDEFINITE " or singular; try -a minres");
        if (iteration_done(it, vector_step(n, alpha, p, q, it->x, r)))
            return OK;
        vector_axpy(n, -alpha, t, z);
    }
}

const AccelMethod PER_FIELD(accel_cr) = {
    {"cr", .summary = "conjugate residuals", .traits = NEEDS_HERMITIAN},
    cr,
};
