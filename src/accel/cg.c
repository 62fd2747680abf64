/* Preconditioned conjugate gradients (Hestenes & Stiefel 1952). A and M may each be positive or
 * negative definite: only a change of sign is a breakdown. */
#include "accel/accel.h"

static bool same_sign(double value, double before)
{
    return is_divisor(value) && (before == 0 || (value > 0) == (before > 0));
}

static Status cg(Iteration *it)
{
    const Index n = it->n;
    Scalar *r, *p, *q;
    TRY(ITERATION_VECTORS(it, &r, &p, &q));
    Scalar *z = q; /* never needed at the same time */
    vector_copy(n, it->b, r);
    double rho = 0, curvature = 0;
    do {
        const double rho_before = rho, curvature_before = curvature;
        precondition(it, r, z);
        rho = scalar_real(vector_dot(n, r, z));
        if (!same_sign(rho, rho_before))
            return fail(FAIL_METHOD, "the preconditioner is not definite; try -a gmres");
        if (rho_before == 0)
            vector_copy(n, z, p);
        else
            vector_add_scaled(n, rho / rho_before, p, z, p);
        curvature = scalar_real(multiply_dot(it, p, q, p));
        if (!same_sign(curvature, curvature_before))
            return fail(FAIL_METHOD, "the matrix is indefinite or singular; try -a minres");
    } while (!iteration_done(it, vector_step(n, rho / curvature, p, q, it->x, r)));
    return OK;
}

const AccelMethod PER_FIELD(accel_cg) = {
    {"cg", .summary = "conjugate gradients",
     .traits = NEEDS_HERMITIAN | NEEDS_DEFINITE | LOWERS_ERROR},
    cg,
};
