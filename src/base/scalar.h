/* One body for real and complex. A file listed in `field_sources` is compiled twice, with Scalar
 * as double and as double complex. A header gives each exported name its suffix:
 *
 *     #define vector_dot PER_FIELD(vector_dot)
 *
 * In a file compiled once, Scalar is void, so values cannot be read as the wrong type, and
 * PER_FIELD names the real form. */
#ifndef ITSOLVE_BASE_SCALAR_H
#define ITSOLVE_BASE_SCALAR_H

#include "base/types.h"

#include <complex.h>
#include <float.h>
#include <math.h>

#if defined(SCALAR_IS_COMPLEX)

typedef double complex Scalar;
typedef float complex SingleScalar;
typedef long double complex WideScalar;
#define SCALAR_FIELD FIELD_COMPLEX
#define SCALAR_WIDTH 2
#define PER_FIELD(name) name##_complex

static inline Scalar scalar_conj(Scalar x)
{
    return conj(x);
}

static inline double scalar_real(Scalar x)
{
    return creal(x);
}

static inline double scalar_imag(Scalar x)
{
    return cimag(x);
}

static inline double scalar_abs(Scalar x)
{
    return cabs(x);
}

static inline double scalar_abs_squared(Scalar x)
{
    return creal(x) * creal(x) + cimag(x) * cimag(x);
}

#elif defined(SCALAR_IS_REAL)

typedef double Scalar;
typedef float SingleScalar;
typedef long double WideScalar;
#define SCALAR_FIELD FIELD_REAL
#define SCALAR_WIDTH 1
#define PER_FIELD(name) name##_real

static inline Scalar scalar_conj(Scalar x)
{
    return x;
}

static inline double scalar_real(Scalar x)
{
    return x;
}

static inline double scalar_imag(Scalar x)
{
    (void)x;
    return 0;
}

static inline double scalar_abs(Scalar x)
{
    return fabs(x);
}

static inline double scalar_abs_squared(Scalar x)
{
    return x * x;
}

#else

typedef void Scalar;
#define PER_FIELD(name) name##_real

#endif

#ifdef SCALAR_FIELD

static inline bool scalar_is_finite(Scalar x)
{
    return isfinite(scalar_real(x)) && isfinite(scalar_imag(x));
}

/* x / |x|, and 1 for x = 0. */
static inline Scalar scalar_sign(Scalar x)
{
    return x == 0 ? 1 : x / scalar_abs(x);
}

#endif
#endif
