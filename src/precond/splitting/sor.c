/* With A = L + D + U, SOR has M = D / omega + L, and Gauss-Seidel is SOR with omega = 1.
 * SSOR has M = (D / omega + L) (D / omega)^-1 (D / omega + U) / (2 - omega). */
#include "precond/factored.h"
#include "precond/splitting/diagonal.h"

static Status setup_relaxation(const PrecondInput *in, Precond *m)
{
    const bool symmetric = spec_names(&m->spec, "ssor");
    const double omega = spec_takes(&m->spec, "omega") ? spec_number(&m->spec, "omega") : 1;
    Scalar *pivot;
    TRY(splitting_diagonal(in->pool, in->a, &m->spec, omega, &pivot));
    const Factors factors = {.f = in->a,
                             .pivot = pivot,
                             .triangles = symmetric ? TRIANGLE_BOTH : TRIANGLE_LOWER,
                             .gain = symmetric ? 2 - omega : 1};
    TRY(factored_setup(in, factors, m));
    pool_release(pivot);
    return OK;
}

static const Param params[] = {
    {"omega", PARAM_REAL, "1", 1e-6, 1.999999, NULL, "the relaxation"},
    PARAM_PRECISION("double"),
    {0},
};

const PrecondMethod PER_FIELD(precond_gs) = {
    {"gs", NULL, "Gauss-Seidel: one forward sweep", HAS_ADJOINT, params + 1, false},
    setup_relaxation,
};

const PrecondMethod PER_FIELD(precond_sor) = {
    {"sor", NULL, "successive over-relaxation", HAS_ADJOINT, params, true},
    setup_relaxation,
};

const PrecondMethod PER_FIELD(precond_ssor) = {
    {"ssor", NULL, "symmetric SOR: a sweep each way", KEEPS_SYMMETRY | HAS_ADJOINT | HAS_HALVES,
     params, true},
    setup_relaxation,
};
