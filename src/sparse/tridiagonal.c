/* Bisection on Sturm counts. */
#include "sparse/tridiagonal.h"

#include <float.h>
#include <math.h>

/* The eigenvalues below `shift` are as many as the negative pivots of T - shift I. */
static Index count_below(Index n, const double *diagonal, const double *beside, double shift)
{
    Index count = 0;
    double pivot = 1;
    for (Index i = 0; i < n; i++) {
        const double coupling = i > 0 ? beside[i - 1] : 0;
        pivot = diagonal[i] - shift - coupling * (coupling / pivot);
        if (pivot == 0)
            pivot = DBL_MIN;
        count += pivot < 0;
    }
    return count;
}

double tridiagonal_eigenvalue(Index n, const double *diagonal, const double *beside, Index k)
{
    double low = INFINITY, high = -INFINITY; /* Gershgorin's bounds */
    for (Index i = 0; i < n; i++) {
        const double radius = (i > 0 ? fabs(beside[i - 1]) : 0) + (i + 1 < n ? fabs(beside[i]) : 0);
        low = fmin(low, diagonal[i] - radius);
        high = fmax(high, diagonal[i] + radius);
    }
    const double finest = DBL_EPSILON * DBL_EPSILON * (high - low);
    for (;;) {
        const double middle = low / 2 + high / 2;
        if (!(low < middle && middle < high && high - low > finest))
            return middle;
        if (count_below(n, diagonal, beside, middle) > k)
            high = middle;
        else
            low = middle;
    }
}
