#include "sample.h"

#include "config.h"
#include "kernel/vector.h"
#include "precond/precond.h"
#include "precond/threshold/lu_size.h"

enum { N = 24, SEEDS = 20 };

static Precond set_up(Pool *pool, const Csr *a, const char *name)
{
    Spec spec;
    Properties seen;
    Precond m;
    assert_ok(spec_parse(&precond_catalogue, name, &spec));
    inspect(a, (Symmetry){0}, &seen);
    const PrecondInput in = {pool, .a = a, .symmetry = seen.symmetry, .adjoint = true,
                             .halves = spec_has_trait(&spec, HAS_HALVES)};
    assert_ok(precond_setup(&spec, &in, &m));
    assert_ok(precond_renumber(pool, a->rows, (Numbering){0}, &m));
    return m;
}

static Scalar *apply(Pool *pool, const Precond *m, Application how, const Scalar *r)
{
    Scalar *z = random_vector(pool, N, 0);
    operator_apply(m->inverse, how, r, z);
    return z;
}

static Scalar *product(Pool *pool, const Csr *a, const Scalar *x)
{
    Scalar *y;
    assert_ok(ALLOCATE_ZEROED(pool, y, N));
    for (Index i = 0; i < N; i++)
        for (Index j = 0; j < N; j++)
            y[i] += csr_at(a, i, j) * x[j];
    return y;
}

static void assert_near(const Scalar *x, const Scalar *y)
{
    for (Index i = 0; i < N; i++)
        assert_true(scalar_abs(x[i] - y[i]) <= 1e-8 * vector_max_norm(N, y));
}

static void assert_inverts(Pool *pool, const Csr *a, const char *name)
{
    const Precond m = set_up(pool, a, name);
    const Scalar *x = random_vector(pool, N, 7);
    assert_near(apply(pool, &m, APPLY_WHOLE, product(pool, a, x)), x);
}

static void without_dropping_they_invert_despite_zero_diagonals(void **state)
{
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        for (Kind kind = GENERAL; kind <= HERMITIAN; kind++) {
            const Csr a = random_matrix(*state, N, kind, 0.05, seed);
            assert_inverts(*state, &a, "ilutp:0:fill=100");
            assert_inverts(*state, &a, "ildl:0:fill=100");
            assert_inverts(*state, &a, "ildl:0:fill=100:pivot=0.64");
#ifdef HAVE_KLU
            assert_inverts(*state, &a, "lu:pivot=0.1");
            assert_inverts(*state, &a, "lu:pivot=0.1:order=given");
#endif
        }
    }
}

static void assert_consistent(Pool *pool, const Precond *m)
{
    const Scalar *x = random_vector(pool, N, 1), *y = random_vector(pool, N, 2);
    const Scalar *z = apply(pool, m, APPLY_WHOLE, x);
    const bool halves = spec_has_trait(&m->spec, HAS_HALVES);
    for (Application how = APPLY_WHOLE; how <= (halves ? APPLY_RIGHT : APPLY_WHOLE); how++) {
        const Scalar *forth = apply(pool, m, how, x),
                     *back = apply(pool, m, how | APPLY_ADJOINT, y);
        assert_true(scalar_abs(vector_dot(N, y, forth) - vector_dot(N, back, x)) <=
                    1e-9 * vector_norm(N, forth));
    }
    if (halves)
        assert_near(apply(pool, m, APPLY_RIGHT, apply(pool, m, APPLY_LEFT, x)), z);
}

static void adjoints_and_halves_agree_with_the_whole(void **state)
{
    static const char *const names[] = {
        "ilutp:0.01",
        "ildl:0.01",
        "ildl:0.01:pivot=0.6",
#ifdef HAVE_KLU
        "lu",
#endif
    };
    for (Kind kind = GENERAL; kind <= HERMITIAN; kind++) {
        const Csr a = random_matrix(*state, N, kind, 0.05, 3);
        for (size_t k = 0; k < COUNT_OF(names); k++) {
            const Precond m = set_up(*state, &a, names[k]);
            assert_consistent(*state, &m);
        }
    }
}

/* L |D| L' against L D L' has only the eigenvalues 1 and -1. */
static void the_definite_form_is_definite_and_squares_to_the_identity(void **state)
{
    Pool *pool = *state;
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        const Csr a = random_matrix(pool, N, HERMITIAN, -0.05, seed);
        const Precond m = set_up(pool, &a, "ildl:0:fill=100:pivot=0.6:definite=yes");
        const Scalar *x = random_vector(pool, N, seed);
        const Scalar *once = apply(pool, &m, APPLY_WHOLE, product(pool, &a, x));
        assert_near(apply(pool, &m, APPLY_WHOLE, product(pool, &a, once)), x);
        assert_near(apply(pool, &m, APPLY_ADJOINT, x), apply(pool, &m, APPLY_WHOLE, x));
        assert_true(scalar_real(vector_dot(N, x, apply(pool, &m, APPLY_WHOLE, x))) > 0);
    }
}

/* A full band has no fill: column j of L has min(width, n - 1 - j) entries. */
static void the_size_of_banded_factors_is_known(void **state)
{
    static const Index band[] = {-3, -2, -1, 0, 1, 2, 3};
    for (Index n = 100; n <= 100000; n *= 1000) {
        const Csr a = random_banded(*state, n, band, COUNT_OF(band), 1);
        LuSize size;
        assert_ok(lu_size(*state, &a, &size));
        const double slack = n == 100 ? 0 : 0.05;
        assert_true(fabs(size.multiplications / (9.0 * (n - 3) + 5) - 1) <= slack);
        const double bytes = (double)csr_entries(&a) * (sizeof(Scalar) + sizeof(Offset));
        assert_true(fabs(size.bytes / bytes - 1) <= slack);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        POOL_TEST(without_dropping_they_invert_despite_zero_diagonals),
        POOL_TEST(adjoints_and_halves_agree_with_the_whole),
        POOL_TEST(the_definite_form_is_definite_and_squares_to_the_identity),
        POOL_TEST(the_size_of_banded_factors_is_known),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
