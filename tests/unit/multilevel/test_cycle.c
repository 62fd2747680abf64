/* The identities that make a multigrid cycle a sound preconditioner. */
#include "support.h"

#include "kernel/vector.h"
#include "precond/multilevel/blocks.h"
#include "precond/precond.h"

#include <stdio.h>

enum { SIDE = 24, N = SIDE * SIDE };

/* Five-point diffusion with random conductivities. `skew` is its share that is not Hermitian. */
static Csr diffusion(Pool *pool, double skew)
{
    const Index band[] = {-SIDE, -1, 0, 1, SIDE};
    const Csr a = random_banded(pool, N, band, 5, 1);
    for (Index i = 0; i < N; i++) {
        double sum = 0.01;
        for (Offset k = a.start[i]; k < a.start[i + 1]; k++) {
            const Index j = a.column[k];
            const bool coupled = i != j && (i / SIDE == j / SIDE || i % SIDE == j % SIDE);
            const Scalar draw = random_scalar(4, (uint64_t)MIN(i, j) * N + (uint64_t)MAX(i, j));
            const Scalar conductivity = 1 + 0.3 * (i < j ? draw : scalar_conj(draw));
            a.value[k] = coupled ? skew * random_scalar(5, (uint64_t)k) - conductivity : 0;
            sum += scalar_abs(a.value[k]);
        }
        a.value[csr_find(&a, i, i)] = sum + skew * (1 + random_scalar(6, (uint64_t)i));
    }
    return a;
}

/* <x, M y> = <M^H x, y>, where for a Hermitian A the cycle itself stands for M^H. */
static void check_cycle(Pool *parent, const Csr *a, bool hermitian, const char *text)
{
    PrecondInput in = {.a = a,
                       .symmetry.hermitian = hermitian,
                       .grid = {SIDE, SIDE, 1},
                       .adjoint = !hermitian,
                       .needs_symmetry = hermitian};
    Spec spec;
    Precond m;
    assert_ok(pool_create(parent, &in.pool));
    assert_ok(spec_parse(&precond_catalogue, text, &spec));
    assert_ok(precond_setup(&spec, &in, &m));
    const Scalar *x = random_vector(in.pool, N, 1), *y = random_vector(in.pool, N, 2);
    Scalar *mx = random_vector(in.pool, N, 3), *my = random_vector(in.pool, N, 4);
    operator_apply(m.inverse, APPLY_WHOLE, y, my);
    operator_apply(m.inverse, hermitian ? APPLY_WHOLE : APPLY_ADJOINT, x, mx);
    const double error = scalar_abs(vector_dot(N, x, my) - vector_dot(N, mx, y));
    assert_string_equal(error < 1e-12 * vector_norm(N, x) * vector_norm(N, my) ? "" : text, "");
    assert_true(scalar_real(vector_dot(N, y, my)) > 0);
    pool_free(in.pool);
}

static void check_every_cycle(Pool *pool, double skew)
{
    const char *const methods[] = {"gmg", "amg:aggregation", "amg:plain=1", "amg:hmis",
                                   "amg:pmis:aggressive=1"};
    const char *const smoothers[] = {"gs",          "gs:sweeps=2",      "ssor",
                                     "jacobi",      "jacobi:omega=0.7", "chebyshev:sweeps=3",
                                     "ilu:sweeps=2"};
    const Csr a = diffusion(pool, skew);
    for (size_t m = 0; m < COUNT_OF(methods); m++) {
        for (size_t s = 0; s < COUNT_OF(smoothers); s++) {
            for (const char *cycle = "vwf"; *cycle; cycle++) {
                char text[SPEC_STORE];
                snprintf(text, sizeof text, "%s:coarsest=8:cycle=%c:smoother=%s", methods[m],
                         *cycle, smoothers[s]);
                check_cycle(pool, &a, skew == 0, text);
            }
        }
    }
}

static void a_hermitian_matrix_has_a_hermitian_cycle(void **state)
{
    check_every_cycle(*state, 0);
}

static void the_adjoint_is_the_conjugate_transpose(void **state)
{
    check_every_cycle(*state, 0.2);
}

static void a_band_is_not_taken_for_blocks(void **state)
{
    Index band[81];
    for (int width = 1; width <= 81; width += 2) {
        for (int d = 0; d < width; d++)
            band[d] = d - width / 2;
        const Csr a = random_banded(*state, 840, band, width, 1);
        assert_int_equal(blocks_detect(&a), 1);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        POOL_TEST(a_hermitian_matrix_has_a_hermitian_cycle),
        POOL_TEST(the_adjoint_is_the_conjugate_transpose),
        POOL_TEST(a_band_is_not_taken_for_blocks),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
