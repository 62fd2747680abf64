/* Steepest descent: the least energy norm of the error along M^-1 r. */
#include "accel/definite.h"

static Status steepest(Iteration *it)
{
    const Index n = it->n;
    Scalar *r, *z, *q;
    TRY(ITERATION_VECTORS(it, &r, &z, &q));
    start_residual(it, r);
    for (Signs signs = {0};;) {
        precondition(it, r, z);
        const double rho = scalar_real(vector_dot(n, r, z));
        const double curvature = scalar_real(multiply_dot(it, z, q, z));
        TRY(watch_signs(it, &signs, rho, curvature));
        if (iteration_done(it, vector_step(n, rho / curvature, z, q, it->x, r)))
            return OK;
    }
}

const AccelMethod PER_FIELD(accel_steepest) = {
    {"steepest", .summary = "steepest descent",
     .traits = NEEDS_HERMITIAN | NEEDS_DEFINITE | IS_FLEXIBLE | LOWERS_ERROR},
    steepest,
};
