/* The stationary iteration x += damping M^-1 (b - A x). */
#include "accel/accel.h"

static Status richardson(Iteration *it)
{
    const Index n = it->n;
    const double damping = ldexp(spec_number(it->spec, "damping"), it->exponent);
    Scalar *r, *z, *q;
    TRY(ITERATION_VECTORS(it, &r, &z, &q));
    start_residual(it, r);
    for (double norm = 0;;) {
        const double before = norm;
        precondition(it, r, z);
        multiply(it, z, q);
        norm = vector_step(n, damping, z, q, it->x, r);
        if (iteration_done(it, norm))
            return OK;
        /* A residual can keep its norm and yet be on its way out through the boundary. */
        if (is_negligible(fabs(norm - before), norm) &&
            is_negligible(fabs(damping) * vector_norm(n, q), norm))
            return iteration_stall(it, "the residual no longer changes; try -a gmres");
    }
}

static const Param params[] = {
    {"damping", PARAM_REAL, "1", -INFINITY, INFINITY, NULL, "the length of each step"},
    {0},
};

const AccelMethod PER_FIELD(accel_none) = {
    {"none", "richardson", "the stationary iteration of the preconditioner",
     IS_FLEXIBLE | LOWERS_ERROR, params, true},
    richardson,
};
