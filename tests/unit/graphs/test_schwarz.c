#include "../support.h"

#include "kernel/vector.h"
#include "precond/precond.h"

#include <stdio.h>

enum { N = 150 };

/* (y, M^-1 x) = (M^-H y, x) */
static void the_adjoint_is_the_conjugate_transpose(void **state)
{
    static const char *const forms[] = {"additive", "restricted", "multiplicative", "symmetric"};
    static const char *const rests[] = {"overlap=0", "overlap=2:local=gs", "coarse=ilu",
                                        "coarse=ilu:combine=additive"};
    Pool *pool = *state;
    const Csr a = random_banded(pool, N, (Index[]){-9, -1, 0, 2, 5}, 5, 0.8);
    const Scalar *x = random_vector(pool, N, 4), *y = random_vector(pool, N, 5);
    for (size_t k = 0; k < COUNT_OF(forms) * COUNT_OF(rests); k++) {
        char text[SPEC_TEXT];
        Spec spec;
        Precond m;
        Scalar forward[N], backward[N];
        snprintf(text, sizeof text, "schwarz:7:partition=rows:form=%s:%s",
                 forms[k % COUNT_OF(forms)], rests[k / COUNT_OF(forms)]);
        assert_ok(spec_parse(&precond_catalogue, text, &spec));
        assert_ok(precond_setup(&spec, &(PrecondInput){pool, .a = &a, .adjoint = true}, &m));
        operator_apply(m.inverse, APPLY_WHOLE, x, forward);
        operator_apply(m.inverse, APPLY_ADJOINT, y, backward);
        assert_true(scalar_abs(vector_dot(N, y, forward) - vector_dot(N, backward, x)) <
                    1e-14 * vector_norm(N, y) * vector_norm(N, forward));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {POOL_TEST(the_adjoint_is_the_conjugate_transpose)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
