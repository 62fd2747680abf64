/* Chebyshev iteration (Golub & Varga 1961; Manteuffel 1977), for a spectrum of M^-1 A within an
 * ellipse that leaves out 0. Its foci are centre +- focus. It takes no inner product. */
#include "accel/estimate.h"

enum { LANCZOS_STEPS = 2000, ARNOLDI_STEPS = 40 };
static const double ROUGH = 0.05;

/* An eigenvalue beyond the outer bound makes the iteration diverge, and estimates fall short. */
static const double MARGIN = 1.05;

static Status estimate_bounds(Iteration *it, double *least, double *greatest, double *height)
{
    Estimate found;
    TRY(estimate_spectrum(it, it->pool, (Effort){LANCZOS_STEPS, ARNOLDI_STEPS, ROUGH}, &found));
    double low = INFINITY, high = -INFINITY;
    for (Index k = 0; k < found.count; k++) {
        low = fmin(low, creal(found.value[k]));
        high = fmax(high, creal(found.value[k]));
        *height = fmax(*height, fabs(cimag(found.value[k])));
    }
    pool_release(found.value);
    if (isnan(*least))
        *least = low < 0 ? MARGIN * low : low;
    if (isnan(*greatest))
        *greatest = high > 0 ? MARGIN * high : high;
    return note(it->notes, NOTE_DETAIL, "chebyshev takes the eigenvalues to lie from %.4g to %.4g",
                ldexp(*least, it->exponent), ldexp(*greatest, it->exponent));
}

static Status find_ellipse(Iteration *it)
{
    double least = ldexp(spec_number(it->spec, "min"), -it->exponent);
    double greatest = ldexp(spec_number(it->spec, "max"), -it->exponent);
    double height = 0;
    if (isnan(least) || isnan(greatest))
        TRY(estimate_bounds(it, &least, &greatest, &height));
    if (!(least * greatest > 0) || !isfinite(greatest - least))
        return fail(FAIL_METHOD, "chebyshev needs all eigenvalues of M^-1 A on one side of zero; "
                                 "try -a gmres, or a stronger preconditioner");
    const double width = (greatest - least) / 2;
    it->centre = least + width;
    it->focus_squared = width * width - height * height;
    return OK;
}

static Status chebyshev(Iteration *it)
{
    const Index n = it->n;
    Scalar *r, *p, *q;
    TRY(ITERATION_VECTORS(it, &r, &p, &q));
    if (it->centre == 0)
        TRY(find_ellipse(it));
    start_residual(it, r);
    double alpha = 1 / it->centre, beta = 0;
    for (bool first = true;; first = false) {
        precondition(it, r, q);
        update_direction(n, beta, q, p);
        multiply(it, p, q);
        if (iteration_done(it, vector_step(n, alpha, p, q, it->x, r)))
            return OK;
        beta = it->focus_squared * alpha * alpha / (first ? 2 : 4);
        alpha = 1 / (it->centre - beta / alpha);
    }
}

static const Param params[] = {
    {"min", PARAM_REAL, "auto", -INFINITY, INFINITY, "auto", "the least eigenvalue of M^-1 A"},
    {"max", PARAM_REAL, "auto", -INFINITY, INFINITY, "auto", "the greatest eigenvalue of M^-1 A"},
    {0},
};

const AccelMethod PER_FIELD(accel_chebyshev) = {
    {"chebyshev", NULL, "Chebyshev semi-iteration, on given or estimated bounds", LOWERS_ERROR,
     params, false},
    chebyshev,
};
