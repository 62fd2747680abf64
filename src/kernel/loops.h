/* The inner loops, each on one thread. loops.c is compiled once for each SIMD form and field. */
#ifndef ITSOLVE_KERNEL_LOOPS_H
#define ITSOLVE_KERNEL_LOOPS_H

#include "kernel/layout.h"
#include "kernel/simd.h"

#define loops_portable PER_FIELD(loops_portable)
#define loops_avx2 PER_FIELD(loops_avx2)
#define loops_avx512 PER_FIELD(loops_avx512)

/* An output may be one of the inputs. */
typedef struct {
    Scalar (*dot)(Offset n, const Scalar *x, const Scalar *y);
    Scalar (*bilinear)(Offset n, const Scalar *x, const Scalar *y);
    void (*scale)(Offset n, Scalar a, const Scalar *x, Scalar *out);
    void (*add_scaled)(Offset n, Scalar a, const Scalar *x, const Scalar *y, Scalar *out);
    void (*combine)(Offset n, Scalar a, const Scalar *x, Scalar b, const Scalar *y, Scalar *out);
    void (*multiply)(Offset n, const Scalar *x, const Scalar *y, Scalar *out);
    void (*pass)(const Layout *a, const Pass *pass, Index first, Index end);
} Loops;

extern const Loops loops_portable, loops_avx2, loops_avx512;

static inline const Loops *loops(void)
{
#if defined(__x86_64__)
    const SimdForm form = simd_form();
    if (form != SIMD_PORTABLE)
        return form == SIMD_AVX512 ? &loops_avx512 : &loops_avx2;
#endif
    return &loops_portable;
}

#endif
