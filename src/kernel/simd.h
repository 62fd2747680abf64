/* The form of the inner loops, chosen at run time. All forms give the same bits. */
#ifndef ITSOLVE_KERNEL_SIMD_H
#define ITSOLVE_KERNEL_SIMD_H

#include "base/status.h"

typedef enum { SIMD_PORTABLE, SIMD_AVX2, SIMD_AVX512, SIMD_FORMS } SimdForm;

/* The form in use: the widest that this processor has, unless simd_select chose another. */
SimdForm simd_form(void);

/* "portable", "avx2" or "avx512". */
const char *simd_name(SimdForm form);

/* Gives FAIL_USAGE for an unknown name, or a form that this processor lacks. */
Status simd_select(const char *name);

#endif
