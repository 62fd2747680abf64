#include "sample.h"

#include "transform/scale.h"

enum { N = 7, SEEDS = 40 };

/* Entries over many orders of magnitude, with the symmetry of the kind. */
static Csr wild_matrix(Pool *pool, Kind kind, uint64_t seed)
{
    const Csr a = random_matrix(pool, N, kind, 0.3, seed);
    for (Offset k = 0; k < csr_entries(&a); k++)
        a.value[k] *= pow(scalar_abs(a.value[k]), 8);
    return a;
}

static Stage scaled(Pool *pool, const Csr *a, const char *name, bool needs_symmetry)
{
    Spec spec;
    Properties seen;
    Mapping mapping;
    Stage stage;
    assert_ok(spec_parse(&scale_catalogue, name, &spec));
    inspect(a, (Symmetry){0}, &seen);
    assert_ok(
        scale_find(&(ScaleInput){pool, NULL, &spec, a, seen.symmetry, needs_symmetry}, &mapping));
    assert_ok(stage_map(pool, &(Stage){*a, .symmetry = seen.symmetry}, mapping, &stage));
    return stage;
}

/* Over all permutations of the rows from i on, into the columns not `used`. */
static double greatest_product(const Csr *a, Index i, unsigned used)
{
    double best = i == N;
    for (Index j = 0; i < N && j < N; j++)
        if (!(used >> j & 1))
            best = fmax(best,
                        scalar_abs(csr_at(a, i, j)) * greatest_product(a, i + 1, used | 1U << j));
    return best;
}

static double largest_in_line(const Csr *a, Index i, bool column)
{
    double largest = 0;
    for (Index j = 0; j < N; j++)
        largest = fmax(largest, scalar_abs(column ? csr_at(a, j, i) : csr_at(a, i, j)));
    return largest;
}

static void matching_finds_the_greatest_product(void **state)
{
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        const Csr a = wild_matrix(*state, GENERAL, seed);
        const Csr b = scaled(*state, &a, "matching:scale=no", false).a;
        double product = 1;
        for (Index i = 0; i < N; i++)
            product *= scalar_abs(csr_at(&b, i, i));
        assert_true(fabs(product / greatest_product(&a, 0, 0) - 1) < 1e-9);
    }
}

static void matching_makes_the_diagonal_one_and_nothing_larger(void **state)
{
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        const Csr a = wild_matrix(*state, seed % 2 ? GENERAL : HERMITIAN, seed);
        const Csr b = scaled(*state, &a, "matching", false).a;
        for (Index i = 0; i < N; i++) {
            assert_true(fabs(scalar_abs(csr_at(&b, i, i)) - 1) < 1e-9);
            assert_true(largest_in_line(&b, i, false) < 1 + 1e-9);
        }
    }
}

static void the_symmetric_matching_keeps_symmetry_and_the_bound(void **state)
{
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        const Csr a = wild_matrix(*state, HERMITIAN, seed);
        const Stage stage = scaled(*state, &a, "matching", true);
        assert_true(stage.symmetry.hermitian);
        for (Index i = 0; i < N; i++)
            assert_true(fabs(largest_in_line(&stage.a, i, false) - 1) < 1e-9);
    }
}

static void ruiz_brings_every_line_near_one(void **state)
{
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        const Csr a = wild_matrix(*state, seed % 2 ? GENERAL : HERMITIAN, seed);
        const Stage stage = scaled(*state, &a, "ruiz", false);
        assert_int_equal(stage.symmetry.hermitian, seed % 2 == 0);
        for (Index i = 0; i < 2 * N; i++)
            assert_true(fabs(largest_in_line(&stage.a, i / 2, i % 2) - 1) <= 0.05);
    }
}

static void diagonal_makes_the_diagonal_one_where_there_is_one(void **state)
{
    const Csr a = wild_matrix(*state, HERMITIAN, 0);
    const Stage stage = scaled(*state, &a, "diagonal", false);
    assert_true(stage.symmetry.hermitian);
    for (Index i = 0; i < N; i++)
        assert_true(scalar_abs(csr_at(&stage.a, i, i) - (i % 3 == 0)) < 1e-14);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        POOL_TEST(matching_finds_the_greatest_product),
        POOL_TEST(matching_makes_the_diagonal_one_and_nothing_larger),
        POOL_TEST(the_symmetric_matching_keeps_symmetry_and_the_bound),
        POOL_TEST(ruiz_brings_every_line_near_one),
        POOL_TEST(diagonal_makes_the_diagonal_one_where_there_is_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
