/* Flexible conjugate gradients (Notay 2000): each direction is made conjugate to the one before by
 * an inner product of its own, so M may vary. With a fixed M it has the iterates of CG. */
#include "accel/definite.h"

static Status fcg(Iteration *it)
{
    const Index n = it->n;
    Scalar *r, *z, *p, *q;
    TRY(ITERATION_VECTORS(it, &r, &z, &p, &q));
    start_residual(it, r);
    for (Signs signs = {0};;) {
        precondition(it, r, z);
        const Scalar beta = signs.curvature == 0 ? 0 : -vector_dot(n, q, z) / signs.curvature;
        update_direction(n, beta, z, p);
        const Scalar rho = vector_dot(n, p, r);
        const double curvature = scalar_real(multiply_dot(it, p, q, p));
        TRY(watch_signs(it, &signs, scalar_real(rho), curvature));
        if (iteration_done(it, vector_step(n, rho / curvature, p, q, it->x, r)))
            return OK;
    }
}

const AccelMethod PER_FIELD(accel_fcg) = {
    {"fcg", .summary = "flexible conjugate gradients",
     .traits = NEEDS_HERMITIAN | NEEDS_DEFINITE | IS_FLEXIBLE | LOWERS_ERROR},
    fcg,
};
