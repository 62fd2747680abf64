/* LSQR (Paige & Saunders 1982): the least residual, by Golub and Kahan's bidiagonalisation of
 * B = A M^-1:   alpha v = B^H u - beta v,   beta u = B v - alpha u. */
#include "accel/accel.h"

static Status lsqr(Iteration *it)
{
    const Index rows = it->rows, n = it->n;
    Scalar *u, *v, *d, *z, *t, *r = NULL; /* u is kept as beta u, and the direction as rho d */
    TRY(ITERATION_VECTORS(it, &u, &v, &d, &z, &t));
    if (it->wants_residual) {
        TRY(ITERATION_VECTORS(it, &r));
        start_residual(it, r);
    }
    it->minimises = true;
    vector_copy(rows, it->b, u);
    vector_zero(n, v);
    double beta = vector_norm(rows, u), phi_bar = beta;
    double cosine = -1, sine = 0, rho = 1, norm_of_b = 0; /* |B|, from below */
    do {
        multiply_adjoint(it, u, t);
        precondition_adjoint(it, t, z);
        vector_combine(n, 1 / beta, z, -beta, v, v);
        const double alpha = vector_norm(n, v), rho_bar = -cosine * alpha;
        if (is_negligible(fabs(rho_bar), norm_of_b)) /* it is |B^H r| / |r| */
            return iteration_stall(it, ORTHOGONAL_TO_RANGE);
        vector_scale(n, 1 / alpha, v, v);
        precondition(it, v, z);
        update_direction(n, -sine * alpha / rho, z, d);

        multiply(it, z, t);
        vector_add_scaled(rows, -alpha / beta, u, t, u);
        beta = vector_norm(rows, u);
        norm_of_b = fmax(norm_of_b, hypot(alpha, beta));

        rho = hypot(rho_bar, beta);
        cosine = rho_bar / rho;
        sine = beta / rho;
        const double step = cosine * phi_bar / rho;
        phi_bar *= sine;
        vector_axpy(n, step, d, it->x);
        if (r)
            vector_combine(rows, sine * sine, r, -step, u, r);
    } while (!iteration_done(it, phi_bar));
    return OK;
}

const AccelMethod PER_FIELD(accel_lsqr) = {
    {"lsqr", .summary = "least squares by bidiagonalisation; A may be rectangular",
     .traits = NEEDS_ADJOINT | TAKES_SIDE | TAKES_RECTANGLE},
    lsqr,
};
