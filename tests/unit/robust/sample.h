/* Small random matrices for the factorisations by value and the scalings. */
#ifndef ITSOLVE_TESTS_ROBUST_SAMPLE_H
#define ITSOLVE_TESTS_ROBUST_SAMPLE_H

#include "../support.h"

typedef enum { GENERAL, SYMMETRIC, HERMITIAN } Kind;

/* About half of the entries, among them all of a cycle. `diagonal` goes on every third row. */
static inline Csr random_matrix(Pool *pool, Index n, Kind kind, double diagonal, uint64_t seed)
{
    Csr a;
    assert_ok(csr_begin(pool, n, n, SCALAR_FIELD, &a));
    assert_ok(ALLOCATE(pool, a.column, (Offset)n * n));
    assert_ok(ALLOCATE(pool, a.value, (Offset)n * n));
    Offset k = 0;
    for (Index i = 0; i < n; i++) {
        for (Index j = 0; j < n; j++) {
            const bool flips = kind != GENERAL && j < i;
            const uint64_t draw = (uint64_t)(flips ? j * n + i : i * n + j);
            const bool on_cycle = (i + 1) % n == j || (j + 1) % n == i;
            if (i == j ? i % 3 != 0 : !on_cycle && random_signed(seed + 1000, draw) < 0)
                continue;
            const Scalar x = i == j ? diagonal : random_scalar(seed, draw);
            a.column[k] = j;
            a.value[k++] = flips && kind == HERMITIAN ? scalar_conj(x) : x;
        }
        a.start[i + 1] = k;
    }
    return a;
}

#endif
