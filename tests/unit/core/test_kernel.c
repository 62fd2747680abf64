/* The tuned kernels against plain loops, in every SIMD form, with more threads than cores. */
#include "support.h"

#include "kernel/simd.h"
#include "kernel/triangular.h"
#include "kernel/vector.h"

typedef struct {
    Pool *pool;
    Csr a;
    Precision precision;
} Case;

static void in_every_form(Status (*check)(void *context), Case c)
{
    for (SimdForm form = SIMD_PORTABLE; form < SIMD_FORMS; form++) {
        if (simd_select(simd_name(form)) != OK)
            continue;
        assert_ok(team_run(1, check, &c));
        assert_ok(team_run(5, check, &c));
    }
}

/* The sum over from <= j < to of a_ij x_j. Volatile keeps the compiler from fusing operations. */
static Scalar plain_row(const Case *c, Index i, Index from, Index to, const Scalar *x)
{
    volatile Scalar sum = 0;
    for (Offset k = c->a.start[i]; k < c->a.start[i + 1]; k++) {
        const volatile SingleScalar rounded = (SingleScalar)c->a.value[k];
        const Scalar value = c->precision == PRECISION_SINGLE ? rounded : c->a.value[k];
        if (c->a.column[k] >= from && c->a.column[k] < to)
            sum += value * x[c->a.column[k]];
    }
    return sum;
}

static Status compare(Index n, Numbering numbering, const Scalar *tuned, const Scalar *plain)
{
    for (Index i = 0; i < n; i++)
        if (tuned[numbering_position(numbering, i)] != plain[i])
            return fail(FAIL_METHOD, "row %d differs in the form %s", i, simd_name(simd_form()));
    return OK;
}

static Status check_passes(void *context)
{
    const Case *c = context;
    const Index n = c->a.rows;
    Pool *pool;
    const Schedule *schedule;
    const Layout *layout;
    Triangular k;
    TRY(pool_create(c->pool, &pool));
    Scalar *r = random_vector(pool, n, 4), *pivot = random_vector(pool, n, 0);
    Scalar *plain = random_vector(pool, n, 0), *in = random_vector(pool, n, 0);
    Scalar *out = random_vector(pool, n, 0);
    for (Index i = 0; i < n; i++)
        pivot[i] = csr_at(&c->a, i, i);
    TRY(schedule_build(pool, &c->a, &schedule));
    const Numbering numbering = schedule->numbering;
    TRY(layout_build(pool, &c->a, numbering, numbering, c->precision, &layout));
    TRY(triangular_build(pool, &c->a, pivot, schedule, TRIANGLE_BOTH, c->precision, &k));
    vector_gather(n, numbering.row_at, r, in);

    layout_multiply(layout, in, out);
    for (Index i = 0; i < n; i++)
        plain[i] = plain_row(c, i, 0, n, r);
    TRY(compare(n, numbering, out, plain));

    triangular_forward(&k, in, out);
    for (Index i = 0; i < n; i++)
        plain[i] = 1 / pivot[i] * (r[i] - plain_row(c, i, 0, i, plain));
    TRY(compare(n, numbering, out, plain));

    triangular_backward_unit(&k, out, out);
    for (Index i = n - 1; i >= 0; i--)
        plain[i] -= 1 / pivot[i] * plain_row(c, i, i + 1, n, plain);
    TRY(compare(n, numbering, out, plain));
    pool_free(pool);
    return OK;
}

static const Index far_band[] = {-9001, -301, -97, 0, 97, 301, 9001};

static void passes_match_on_regular_bands(void **state)
{
    const Csr a = random_banded(*state, 70001, far_band, 7, 1);
    in_every_form(check_passes, (Case){*state, a, PRECISION_DOUBLE});
    in_every_form(check_passes, (Case){*state, a, PRECISION_SINGLE});
}

static void passes_match_on_ragged_rows(void **state)
{
    const Index band[] = {-700, -300, -299, -2, -1, 0, 1, 3, 300, 512};
    const double shares[] = {0.1, 0.4};
    for (size_t s = 0; s < COUNT_OF(shares); s++)
        in_every_form(
            check_passes,
            (Case){*state, random_banded(*state, 40003, band, 10, shares[s]), PRECISION_DOUBLE});
}

static void passes_match_in_a_random_numbering(void **state)
{
    const Csr a = random_banded(*state, 150000, far_band, 7, 0.9);
    in_every_form(check_passes, (Case){*state, shuffled(*state, &a), PRECISION_DOUBLE});
}

static void equal_slices_share_their_values(void **state)
{
    const Csr a = random_banded(*state, 70001, far_band, 7, 1);
    for (Index i = 0; i < a.rows; i++)
        for (Offset k = a.start[i]; k < a.start[i + 1]; k++)
            a.value[k] = a.column[k] == i ? 7 : i % 1000 == 0 ? -0.3 : -1;
    in_every_form(check_passes, (Case){*state, a, PRECISION_DOUBLE});
    const Layout *layout;
    assert_ok(layout_build(*state, &a, (Numbering){0}, (Numbering){0}, PRECISION_DOUBLE, &layout));
    assert_true(layout_bytes(layout) < 2 * csr_entries(&a));
}

static void single_precision_yields_to_the_range(void **state)
{
    const Csr a = random_banded(*state, 100, (Index[]){0}, 1, 1);
    a.value[50] = 1e-60;
    const Layout *layout;
    Scalar *x = random_vector(*state, 100, 1), y[100];
    assert_ok(layout_build(*state, &a, (Numbering){0}, (Numbering){0}, PRECISION_SINGLE, &layout));
    layout_multiply(layout, x, y);
    assert_true(y[50] == 1e-60 * x[50]);
}

static void passes_match_around_dense_rows(void **state)
{
    enum { N = 30000, DENSE = 7001 };
    Csr a;
    assert_ok(csr_begin(*state, N, N, SCALAR_FIELD, &a));
    for (Index i = 0; i < N; i++)
        a.start[i + 1] = i % DENSE == 5 ? N : 1;
    assert_ok(csr_reserve(*state, &a, true));
    for (Index i = 0; i < N; i++) {
        for (Offset k = a.start[i]; k < a.start[i + 1]; k++) {
            a.column[k] = i % DENSE == 5 ? (Index)(k - a.start[i]) : i;
            a.value[k] = 2 + random_scalar(1, (uint64_t)k);
        }
    }
    in_every_form(check_passes, (Case){*state, a, PRECISION_DOUBLE});
}

static void passes_match_on_small_chains(void **state)
{
    const Index band[] = {-1, 0, 1};
    for (Index n = 1; n < 40; n += 3)
        in_every_form(check_passes,
                      (Case){*state, random_banded(*state, n, band, 3, 1), PRECISION_DOUBLE});
}

static Status check_vectors(void *context)
{
    static Scalar first_dot;
    const Case *c = context;
    const Index n = 20011;
    Scalar *p = random_vector(c->pool, n, 1), *q = random_vector(c->pool, n, 2);
    Scalar *x = random_vector(c->pool, n, 3), *r = random_vector(c->pool, n, 4);
    const Scalar a = random_scalar(5, 0);
    const double norm = vector_step(n, a, p, q, x, r);
    WideScalar dot = 0, squares = 0;
    double worst = 0;
    for (Index i = 0; i < n; i++) {
        worst = fmax(worst, scalar_abs(x[i] - (random_scalar(3, (uint64_t)i) + a * p[i])));
        worst = fmax(worst, scalar_abs(r[i] - (random_scalar(4, (uint64_t)i) - a * q[i])));
        dot += (WideScalar)scalar_conj(p[i]) * q[i];
        squares += scalar_abs_squared(r[i]);
    }
    Scalar dots[2];
    vector_dots(n, 2, (Scalar *[]){x, p}, q, dots);
    first_dot = first_dot == 0 ? dots[1] : first_dot;
    if (worst > 1e-15 || fabs(norm - sqrt(scalar_real((Scalar)squares))) > 1e-12 ||
        scalar_abs(dots[1] - (Scalar)dot) > 1e-11)
        return fail(FAIL_METHOD, "a vector operation is wrong");
    if (dots[1] != first_dot || vector_dot(n, p, q) != first_dot)
        return fail(FAIL_METHOD, "a sum depends on the form or the threads");
    return OK;
}

static void vector_operations_match(void **state)
{
    in_every_form(check_vectors, (Case){.pool = *state});
}

static void norms_survive_extreme_units(void **state)
{
    (void)state;
    assert_true(vector_norm(2, (Scalar[]){0x3p-700, 0x4p-700}) == 0x5p-700);
    assert_true(vector_norm(2, (Scalar[]){0x3p700, 0x4p700}) == 0x5p700);
    assert_false(isfinite(vector_norm(2, (Scalar[]){NAN, 1})));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        POOL_TEST(equal_slices_share_their_values), POOL_TEST(single_precision_yields_to_the_range),
        POOL_TEST(passes_match_around_dense_rows),  POOL_TEST(passes_match_on_regular_bands),
        POOL_TEST(passes_match_on_ragged_rows),     POOL_TEST(passes_match_in_a_random_numbering),
        POOL_TEST(passes_match_on_small_chains),    POOL_TEST(vector_operations_match),
        POOL_TEST(norms_survive_extreme_units),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
