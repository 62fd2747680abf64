/* Conjugate orthogonal conjugate gradients (van der Vorst & Melissen 1990): CG with x^T y in place
 * of x^H y, for a complex symmetric A. */
#include "accel/accel.h"

static Status cocg(Iteration *it)
{
    const Index n = it->n;
    Scalar *r, *p, *q;
    TRY(ITERATION_VECTORS(it, &r, &p, &q));
    Scalar *z = q; /* never needed at the same time */
    start_residual(it, r);
    for (Scalar rho = 0;;) {
        const Scalar rho_before = rho;
        precondition(it, r, z);
        rho = vector_bilinear(n, r, z);
        update_direction(n, rho_before == 0 ? 0 : rho / rho_before, z, p);
        multiply(it, p, q);
        const Scalar alpha = rho / vector_bilinear(n, p, q);
        if (!is_divisor(alpha))
            return iteration_restart(it, "r^T M^-1 r or p^T A p vanished; try -a gmres");
        if (iteration_done(it, vector_step(n, alpha, p, q, it->x, r)))
            return OK;
    }
}

const AccelMethod PER_FIELD(accel_cocg) = {
    {"cocg", .summary = "conjugate gradients for complex symmetric matrices",
     .traits = NEEDS_SYMMETRIC},
    cocg,
};
