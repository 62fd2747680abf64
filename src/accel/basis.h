/* What the methods that store an orthonormal basis share. */
#ifndef ITSOLVE_ACCEL_BASIS_H
#define ITSOLVE_ACCEL_BASIS_H

#include "accel/accel.h"

#define orthogonalise PER_FIELD(orthogonalise)

/* w -= V h with h = V^H w, for `count` orthonormal vectors. Takes |w|^2 and gives the new |w|.
 * `spare` is as long as h. */
double orthogonalise(Index n, int count, Scalar *const *v, double square, Scalar *w, Scalar *h,
                     Scalar *spare);

/* The vectors that the main parameter asks for, where 0 asks for all. */
static inline int basis_size(const Iteration *it)
{
    const int asked = spec_integer(it->spec, it->spec->method->params[0].key);
    return asked == 0 ? it->n : MIN(asked, it->n);
}

#define PARAM_RESTART                                                                              \
    {                                                                                              \
        "restart", PARAM_INTEGER, "30", 0, INDEX_MAX, NULL, "steps in a cycle; 0 never restarts"   \
    }
#define PARAM_KEEP                                                                                 \
    {                                                                                              \
        "keep", PARAM_INTEGER, "30", 0, INDEX_MAX, NULL, "directions kept; 0 keeps all"            \
    }

#endif
