/* What the unit tests share: cmocka, a pool for each test, and seeded matrices. */
#ifndef ITSOLVE_TESTS_SUPPORT_H
#define ITSOLVE_TESTS_SUPPORT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#undef fail /* the name is base/status.h's here; with it goes cmocka's fail_msg */

#include "base/random.h"
#include "sparse/csr.h"

#define assert_ok(call) assert_string_equal((call) == OK ? "" : failure_message(), "")

static inline int open_pool(void **state)
{
    return pool_create(NULL, (Pool **)state);
}

static inline int close_pool(void **state)
{
    pool_free(*state);
    return 0;
}

/* A test whose *state is a Pool. */
#define POOL_TEST(test) cmocka_unit_test_setup_teardown(test, open_pool, close_pool)

#ifdef SCALAR_FIELD

static inline Scalar random_scalar(uint64_t seed, uint64_t i)
{
    return (Scalar)(random_signed(seed, 2 * i) + random_signed(seed, 2 * i + 1) * I);
}

static inline Scalar *random_vector(Pool *pool, Index n, uint64_t seed)
{
    Scalar *x;
    assert_ok(ALLOCATE(pool, x, n));
    for (Index i = 0; i < n; i++)
        x[i] = random_scalar(seed, (uint64_t)i);
    return x;
}

/* Row i has those of the ascending distances j - i that stay inside, each kept with probability
 * `share`, and a dominant diagonal. */
static inline Csr random_banded(Pool *pool, Index n, const Index *distance, int count, double share)
{
    Csr a;
    assert_ok(csr_begin(pool, n, n, SCALAR_FIELD, &a));
    assert_ok(ALLOCATE(pool, a.column, (Offset)n * count));
    assert_ok(ALLOCATE(pool, a.value, (Offset)n * count));
    Offset k = 0;
    for (Index i = 0; i < n; i++) {
        for (int d = 0; d < count; d++) {
            const Index j = i + distance[d];
            const uint64_t draw = (uint64_t)i * (uint64_t)count + (uint64_t)d;
            if (j < 0 || j >= n || (j != i && random_signed(1, draw) >= 2 * share - 1))
                continue;
            a.column[k] = j;
            a.value[k++] = random_scalar(2, draw) + (j == i ? 1.5 * count : 0);
        }
        a.start[i + 1] = k;
    }
    return a;
}

/* The same matrix with its unknowns numbered at random. */
static inline Csr shuffled(Pool *pool, const Csr *a)
{
    Index *order, *position;
    assert_ok(ALLOCATE_ZEROED(pool, order, a->rows));
    for (Index i = 0; i < a->rows; i++) {
        const Index j = (Index)(random_bits(3, (uint64_t)i) % ((uint64_t)i + 1));
        order[i] = order[j];
        order[j] = i;
    }
    Csr b;
    assert_ok(permutation_invert(pool, a->rows, order, &position));
    assert_ok(csr_select(pool, a, a->rows, order, a->rows, position, &b));
    return b;
}

#endif
#endif
