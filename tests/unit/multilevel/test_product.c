/* Sparse products, judged by what they do to a vector. */
#include "support.h"

#include "base/team.h"
#include "sparse/product.h"

static Scalar *times(Pool *pool, const Csr *a, const Scalar *x)
{
    Scalar *y;
    assert_ok(ALLOCATE_ZEROED(pool, y, a->rows));
    for (Index i = 0; i < a->rows; i++) {
        for (Offset k = a->start[i]; k < a->start[i + 1]; k++) {
            assert_true(k == a->start[i] || a->column[k - 1] < a->column[k]);
            y[i] += a->value[k] * x[a->column[k]];
        }
    }
    return y;
}

static void assert_near(Index n, const Scalar *x, const Scalar *y)
{
    for (Index i = 0; i < n; i++)
        assert_true(scalar_abs(x[i] - y[i]) < 1e-9);
}

static Status check_products(void *pool)
{
    const Index n = 5000, band[] = {-700, -90, -31, -1, 0, 1, 13, 400};
    const Csr banded = random_banded(pool, n, band, 8, 0.8), a = shuffled(pool, &banded);
    const Scalar *x = random_vector(pool, n, 5);
    Csr r, two, three;
    assert_ok(csr_select(pool, &banded, n / 2, NULL, n, NULL, &r));
    assert_ok(csr_product(pool, &r, &a, &two));
    assert_near(r.rows, times(pool, &two, x), times(pool, &r, times(pool, &a, x)));
    assert_ok(csr_triple_product(pool, &r, &a, &banded, 0, &three));
    assert_near(r.rows, times(pool, &three, x), times(pool, &two, times(pool, &banded, x)));

    const Offset entries = csr_entries(&three);
    assert_ok(csr_triple_product(pool, &r, &a, &banded, entries, &three));
    assert_int_equal(csr_triple_product(pool, &r, &a, &banded, entries - 1, &three), FAIL_METHOD);
    return OK;
}

static void products_act_as_their_factors(void **state)
{
    assert_ok(team_run(1, check_products, *state));
    assert_ok(team_run(3, check_products, *state));
}

/* The sample of rows sees next to nothing of this one. */
static void one_full_row_outgrows_the_estimate(void **state)
{
    const Index n = 40000, band[] = {-1, 0, 1};
    const Csr b = random_banded(*state, n, band, 3, 1);
    const Scalar *x = random_vector(*state, n, 5);
    Csr a, c;
    assert_ok(csr_begin(*state, n, n, SCALAR_FIELD, &a));
    a.start[n - 1] = n;
    assert_ok(csr_reserve(*state, &a, true));
    for (Index j = 0; j < n; j++) {
        a.column[j] = j;
        a.value[j] = random_scalar(6, (uint64_t)j);
    }
    assert_ok(csr_product(*state, &a, &b, &c));
    assert_int_equal(csr_entries(&c), n);
    assert_near(n, times(*state, &c, x), times(*state, &a, times(*state, &b, x)));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        POOL_TEST(products_act_as_their_factors),
        POOL_TEST(one_full_row_outgrows_the_estimate),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
