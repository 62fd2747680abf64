/* Eight Scalars in SIMD registers. PACK_DOUBLES, the doubles in one register, comes from the build.
 * Each lane does the same operations in the same order at every width, and none is fused, so the
 * width never shows in a result. */
#ifndef ITSOLVE_KERNEL_LANES_H
#define ITSOLVE_KERNEL_LANES_H

#include "kernel/slices.h"

#if PACK_DOUBLES > 2
#include <immintrin.h>
#endif

#define ALWAYS_INLINE static inline __attribute__((always_inline))

/* A register whose double d is f(d). */
#if PACK_DOUBLES == 8
#define PACK_OF(f) ((Pack){f(0), f(1), f(2), f(3), f(4), f(5), f(6), f(7)})
#elif PACK_DOUBLES == 4
#define PACK_OF(f) ((Pack){f(0), f(1), f(2), f(3)})
#else
#define PACK_OF(f) ((Pack){f(0), f(1)})
#endif

typedef double Pack __attribute__((vector_size(PACK_DOUBLES * sizeof(double))));
typedef Pack LoosePack __attribute__((aligned(sizeof(double)), may_alias));

enum { PACK_SCALARS = PACK_DOUBLES / SCALAR_WIDTH, PACKS = LANES / PACK_SCALARS };

typedef struct {
    Pack pack[PACKS];
} Lanes;

#define EACH_PACK(p) _Pragma("GCC unroll 8") for (ptrdiff_t p = 0; (p) < PACKS; (p)++)

ALWAYS_INLINE Lanes lanes_load(const Scalar *x)
{
    Lanes v;
    EACH_PACK (p)
        v.pack[p] = ((const LoosePack *)x)[p];
    return v;
}

ALWAYS_INLINE void lanes_store(Scalar *x, Lanes v)
{
    EACH_PACK (p)
        ((LoosePack *)x)[p] = v.pack[p];
}

ALWAYS_INLINE Pack pack_widen(const float *x)
{
#if PACK_DOUBLES == 8
    return _mm512_cvtps_pd(_mm256_loadu_ps(x));
#elif PACK_DOUBLES == 4
    return _mm256_cvtps_pd(_mm_loadu_ps(x));
#else
    return (Pack){x[0], x[1]};
#endif
}

ALWAYS_INLINE Lanes lanes_load_single(const SingleScalar *x)
{
    Lanes v;
    EACH_PACK (p)
        v.pack[p] = pack_widen((const float *)x + p * PACK_DOUBLES);
    return v;
}

/* Gathers go by single loads: the gather instructions are no faster, and on many processors much
 * slower. */
#define GATHERED(d)                                                                                \
    ((const double *)(x + at[p * PACK_SCALARS + (d) / SCALAR_WIDTH]))[(d) % SCALAR_WIDTH]

ALWAYS_INLINE Lanes lanes_gather_near(const Scalar *x, const uint16_t *at)
{
    Lanes v;
    EACH_PACK (p)
        v.pack[p] = PACK_OF(GATHERED);
    return v;
}

ALWAYS_INLINE Lanes lanes_gather(const Scalar *x, const Index *at)
{
    Lanes v;
    EACH_PACK (p)
        v.pack[p] = PACK_OF(GATHERED);
    return v;
}

ALWAYS_INLINE Lanes lanes_broadcast(Scalar x)
{
    Lanes v;
#define REPEATED(d) ((d) % SCALAR_WIDTH ? scalar_imag(x) : scalar_real(x))
    EACH_PACK (p)
        v.pack[p] = PACK_OF(REPEATED);
    return v;
}

ALWAYS_INLINE Lanes lanes_add(Lanes a, Lanes b)
{
    EACH_PACK (p)
        a.pack[p] += b.pack[p];
    return a;
}

ALWAYS_INLINE Lanes lanes_subtract(Lanes a, Lanes b)
{
    EACH_PACK (p)
        a.pack[p] -= b.pack[p];
    return a;
}

ALWAYS_INLINE Lanes lanes_conj(Lanes a)
{
#define CONJUGATING(d) ((d) % SCALAR_WIDTH ? -1.0 : 1.0)
    EACH_PACK (p)
        a.pack[p] *= PACK_OF(CONJUGATING);
    return a;
}

ALWAYS_INLINE Pack pack_multiply(Pack a, Pack b)
{
#if SCALAR_WIDTH == 2
#define REAL_OF_A(d) a[(d) & ~1]
#define IMAG_OF_A(d) a[(d) | 1]
#define SWAPPED_B(d) b[(d) ^ 1]
    return PACK_OF(REAL_OF_A) * b - PACK_OF(IMAG_OF_A) * PACK_OF(SWAPPED_B) * PACK_OF(CONJUGATING);
#else
    return a * b;
#endif
}

ALWAYS_INLINE Lanes lanes_multiply(Lanes a, Lanes b)
{
    EACH_PACK (p)
        a.pack[p] = pack_multiply(a.pack[p], b.pack[p]);
    return a;
}

ALWAYS_INLINE Scalar lanes_sum(Lanes v)
{
    Scalar x[LANES];
    lanes_store(x, v);
    return ((x[0] + x[4]) + (x[2] + x[6])) + ((x[1] + x[5]) + (x[3] + x[7]));
}

#endif
