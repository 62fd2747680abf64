/* What follows from the eigenvalues. In the bounds l_0 <= ... <= l_n-1 are their moduli, and
 * e = ln(2 / tolerance). */
#include "spectrum/spectrum.h"

#include <stdlib.h>

static int by_real_part(const void *first, const void *second)
{
    const double complex a = *(const double complex *)first, b = *(const double complex *)second;
    if (creal(a) != creal(b))
        return creal(a) < creal(b) ? -1 : 1;
    return (cimag(a) > cimag(b)) - (cimag(a) < cimag(b));
}

/* l_k, in a real spectrum of one sign. */
static double modulus(const Spectrum *s, Index k)
{
    return fabs(creal(s->eigenvalue[s->least > 0 ? k : s->count - 1 - k]));
}

static double plain_bound(double condition, double e)
{
    return floor(sqrt(condition) * e / 2 + 1);
}

static void offer(Bound *best, double steps, Index outliers)
{
    if (isnan(best->steps) || steps < best->steps)
        *best = (Bound){steps, outliers};
}

/* Each of the p largest eigenvalues costs one step. */
static Bound large_outlier_bound(const Spectrum *s, double e)
{
    Bound best = {NAN, NAN};
    for (Index p = 1; p < s->count; p++)
        offer(&best, plain_bound(modulus(s, s->count - 1 - p) / modulus(s, 0), e) + p, p);
    return best;
}

/* c(r) / l_n-1 */
static double damping_cost(double r)
{
    return tan(M_PI / (4 * (r + 1))) / (r + 1);
}

/* The least r with c(r) / c(r + 1) <= 1 / sigma. That ratio exceeds ((r + 2) / (r + 1))^2, which
 * says where to begin. */
static double damping_degree(double sigma)
{
    double r = fmax(0, floor(1 / (1 / sqrt(sigma) - 1)) - 2);
    while (sigma * damping_cost(r) > damping_cost(r + 1))
        r++;
    return r;
}

/* Each of the p smallest eigenvalues costs a polynomial of degree r + 1. */
static Bound small_outlier_bound(const Spectrum *s, double e)
{
    const double largest = modulus(s, s->count - 1);
    Bound best = {NAN, NAN};
    double logarithms = 0;
    for (Index p = 1; p < s->count; p++) {
        logarithms += log(largest / modulus(s, p - 1));
        const double t = sqrt(modulus(s, p) / largest), sigma = (1 - t) / (1 + t);
        const double r = damping_degree(sigma);
        const double rest = ceil((e + p * log(damping_cost(r)) + logarithms) / -log(sigma));
        offer(&best, fmax(rest, 1) + p * (r + 1), p);
    }
    return best;
}

static void set_bounds(Spectrum *s, double tolerance)
{
    const double e = log(2 / fmin(tolerance, 1)), root = sqrt(s->condition);
    s->rate = (root - 1) / (root + 1);
    if (!isfinite(e))
        return;
    s->bound = plain_bound(s->condition, e);
    if (s->finding == FOUND_DENSE) {
        s->large_outliers = large_outlier_bound(s, e);
        s->small_outliers = small_outlier_bound(s, e);
    }
}

static void set_extremes(Spectrum *s)
{
    for (Index k = 0; k < s->count; k++) {
        s->least = fmin(s->least, creal(s->eigenvalue[k]));
        s->greatest = fmax(s->greatest, creal(s->eigenvalue[k]));
        s->least_modulus = fmin(s->least_modulus, cabs(s->eigenvalue[k]));
        s->greatest_modulus = fmax(s->greatest_modulus, cabs(s->eigenvalue[k]));
        s->radius = fmax(s->radius, cabs(1 - s->eigenvalue[k]));
    }
}

/* The Ritz values inside are no eigenvalues. */
static void keep_outer(Spectrum *s)
{
    Index kept = 0;
    for (Index k = 0; k < s->count; k++) {
        const double complex z = s->eigenvalue[k];
        if (creal(z) == s->least || creal(z) == s->greatest || cabs(z) == s->least_modulus ||
            cabs(z) == s->greatest_modulus || cabs(1 - z) == s->radius)
            s->eigenvalue[kept++] = z;
    }
    s->count = kept;
}

Status spectrum_measure(Spectrum *spectrum, double tolerance, Notes *notes)
{
    Spectrum *s = spectrum;
    s->least = s->greatest = s->least_modulus = s->greatest_modulus = s->radius = NAN;
    s->condition = s->rate = s->bound = NAN;
    s->large_outliers = s->small_outliers = (Bound){NAN, NAN};
    if (s->count == 0)
        return OK;
    qsort(s->eigenvalue, (size_t)s->count, sizeof *s->eigenvalue, by_real_part);
    set_extremes(s);
    if (!s->settled)
        TRY(note(notes, NOTE_WARNING,
                 "the outer eigenvalues were still moving, so they are rough; --dense N finds all "
                 "up to the order N"));
    if (s->finding == FOUND_ARNOLDI)
        keep_outer(s);
    if (s->least_modulus <= 64 * DBL_EPSILON * s->greatest_modulus)
        return note(notes, NOTE_WARNING, "M^-1 A is singular to working precision");
    const bool has_one_sign = s->least > 0 || s->greatest < 0;
    if (s->finding != FOUND_DENSE && !has_one_sign)
        s->least_modulus = NAN; /* it lies inside */
    s->condition = s->greatest_modulus / s->least_modulus;
    if (s->is_hermitian && has_one_sign)
        set_bounds(s, tolerance);
    return OK;
}
