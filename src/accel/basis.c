#include "accel/basis.h"

/* The share of |w|^2 that may be unaccounted for. */
static const double LOSS = 1e-10;

/* Classical Gram-Schmidt, which reads w once for all of V. Pythagoras' theorem then tests the
 * basis, and where that or cancellation shows a loss, a second pass follows. */
double orthogonalise(Index n, int count, Scalar *const *v, double square, Scalar *w, Scalar *h,
                     Scalar *spare)
{
    if (count == 0)
        return sqrt(square);
    vector_dots(n, count, v, w, h);
    double norm = vector_add_many(n, count, -1, h, v, w);
    double defect = square - norm * norm;
    for (int i = 0; i < count; i++)
        defect -= scalar_abs_squared(h[i]);
    if (fabs(defect) + DBL_EPSILON * square > LOSS * norm * norm) {
        vector_dots(n, count, v, w, spare);
        norm = vector_add_many(n, count, -1, spare, v, w);
        for (int i = 0; i < count; i++)
            h[i] += spare[i];
    }
    return norm;
}
