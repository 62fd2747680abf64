#include "kernel/simd.h"

#include <stdatomic.h>
#include <strings.h>

static _Atomic SimdForm selected = SIMD_FORMS;

static SimdForm widest_form(void)
{
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
        __builtin_cpu_supports("avx512dq"))
        return SIMD_AVX512;
    if (__builtin_cpu_supports("avx2"))
        return SIMD_AVX2;
#endif
    return SIMD_PORTABLE;
}

SimdForm simd_form(void)
{
    if (selected == SIMD_FORMS)
        selected = widest_form();
    return selected;
}

const char *simd_name(SimdForm form)
{
    static const char *const names[SIMD_FORMS] = {"portable", "avx2", "avx512"};
    return names[form];
}

Status simd_select(const char *name)
{
    for (SimdForm form = SIMD_PORTABLE; form < SIMD_FORMS; form++) {
        if (strcasecmp(name, simd_name(form)) != 0)
            continue;
        if (form > widest_form())
            return fail(FAIL_USAGE, "this processor lacks %s", name);
        selected = form;
        return OK;
    }
    return fail(FAIL_USAGE, "unknown SIMD form '%s': choose portable, avx2 or avx512", name);
}
