/* The QR algorithm with single complex shifts. */
#include "sparse/hessenberg.h"

#include <float.h>
#include <math.h>

/* A few sweeps an eigenvalue are usual. Every tenth takes an odd shift, to break a symmetry. */
enum { MAX_SWEEPS = 100, ODD_SHIFT_EVERY = 10 };

#define H(i, j) h[(Offset)(i)*n + (j)]

/* Wilkinson's: the eigenvalue of the last 2 x 2 block that is nearer to its last entry. */
static double complex choose_shift(Index n, const double complex *h, Index last, int sweep)
{
    if (sweep % ODD_SHIFT_EVERY == 0)
        return H(last, last) + 0.75 * cabs(H(last, last - 1));
    const double complex half = (H(last - 1, last - 1) - H(last, last)) / 2;
    const double complex product = H(last - 1, last) * H(last, last - 1);
    const double complex root = csqrt(half * half + product);
    const double complex larger =
        cabs(half + root) >= cabs(half - root) ? half + root : half - root;
    return larger == 0 ? H(last, last) : H(last, last) - product / larger;
}

/* (x, y) becomes (c^* x + s^* y, c y - s x). */
static void rotate(double complex c, double complex s, double complex *x, double complex *y)
{
    const double complex first = conj(c) * *x + conj(s) * *y;
    *y = c * *y - s * *x;
    *x = first;
}

/* One implicit step on the rows and columns first..last, which chases a bulge down. */
static void sweep_block(Index n, double complex *h, Index first, Index last, double complex shift)
{
    for (Index k = first; k < last; k++) {
        const double complex x = k == first ? H(k, k) - shift : H(k, k - 1);
        const double complex y = k == first ? H(k + 1, k) : H(k + 1, k - 1);
        const double length = hypot(cabs(x), cabs(y));
        if (length == 0)
            continue;
        const double complex c = x / length, s = y / length;
        for (Index j = MAX(first, k - 1); j <= last; j++)
            rotate(c, s, &H(k, j), &H(k + 1, j));
        for (Index i = first; i <= MIN(k + 2, last); i++)
            rotate(conj(c), conj(s), &H(i, k), &H(i, k + 1));
        if (k > first)
            H(k + 1, k - 1) = 0;
    }
}

static bool is_coupled(Index n, const double complex *h, Index k)
{
    return cabs(H(k, k - 1)) > DBL_EPSILON * (cabs(H(k, k)) + cabs(H(k - 1, k - 1)));
}

void hessenberg_eigenvalues(Index n, double complex *h, double complex *eigenvalue)
{
    for (Index last = n - 1; last >= 0; last--) {
        for (int sweep = 1; sweep <= MAX_SWEEPS; sweep++) {
            Index first = last;
            while (first > 0 && is_coupled(n, h, first))
                first--;
            if (first > 0)
                H(first, first - 1) = 0;
            if (first == last)
                break;
            sweep_block(n, h, first, last, choose_shift(n, h, last, sweep));
        }
        eigenvalue[last] = H(last, last);
    }
}
