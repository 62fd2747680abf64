/* The minimal residual iteration: the least residual along M^-1 r. */
#include "accel/accel.h"

static Status mr(Iteration *it)
{
    const Index n = it->n;
    Scalar *r, *z, *q;
    TRY(ITERATION_VECTORS(it, &r, &z, &q));
    start_residual(it, r);
    it->minimises = true;
    for (double norm = vector_norm(n, r);;) {
        precondition(it, r, z);
        const double square = scalar_real(multiply_dot(it, z, q, q));
        const Scalar alpha = vector_dot(n, q, r) / square;
        if (is_negligible(scalar_abs(alpha) * sqrt(square), norm))
            return iteration_stall(it, "no step along M^-1 r lowers the residual; try -a gmres");
        norm = vector_step(n, alpha, z, q, it->x, r);
        if (iteration_done(it, norm))
            return OK;
    }
}

const AccelMethod PER_FIELD(accel_mr) = {
    {"mr", .summary = "minimal residual, one step at a time", .traits = TAKES_SIDE | IS_FLEXIBLE},
    mr,
};
