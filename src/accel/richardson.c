/* The stationary iteration x += damping M^-1 (b - A x). */
#include "accel/accel.h"

static Status richardson(Iteration *it)
{
    const Index n = it->n;
    const double damping = spec_number(it->spec, "damping");
    Scalar *r, *z;
    TRY(ITERATION_VECTORS(it, &r, &z));
    vector_copy(n, it->b, r);
    do {
        precondition(it, r, z);
        vector_axpy(n, damping, z, it->x);
        multiply(it, it->x, r);
        vector_add_scaled(n, -1, r, it->b, r);
    } while (!iteration_done(it, vector_norm(n, r)));
    return OK;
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
