/* M = D / omega */
#include "kernel/vector.h"
#include "precond/splitting/diagonal.h"

typedef struct {
    Index n;
    Scalar *inverse[2 * APPLY_ADJOINT]; /* the diagonal to multiply by, for each Application */
} Jacobi;

static void apply_jacobi(void *state, Application how, const Scalar *r, Scalar *z)
{
    const Jacobi *m = state;
    vector_multiply(m->n, m->inverse[how], r, z);
}

static Status add_application(Pool *pool, const Scalar *d, int how, Jacobi *m)
{
    TRY(ALLOCATE(pool, m->inverse[how], m->n));
    for (Index i = 0; i < m->n; i++) {
        Scalar entry = how & APPLY_LEFT ? sqrt(scalar_abs(d[i])) : d[i];
        if (how & APPLY_RIGHT)
            entry /= sqrt(scalar_abs(d[i]));
        m->inverse[how][i] = 1 / (how & APPLY_ADJOINT ? scalar_conj(entry) : entry);
    }
    return OK;
}

static Status setup_jacobi(const PrecondInput *in, Precond *m)
{
    Jacobi *state;
    Scalar *d;
    TRY(ALLOCATE_ZEROED(in->pool, state, 1));
    TRY(splitting_diagonal(in->pool, in->a, &m->spec, spec_number(&m->spec, "omega"), &d));
    state->n = in->a->rows;
    for (int part = APPLY_WHOLE; part <= (in->halves ? APPLY_RIGHT : APPLY_WHOLE); part++) {
        TRY(add_application(in->pool, d, part, state));
        if (in->adjoint)
            TRY(add_application(in->pool, d, part | APPLY_ADJOINT, state));
    }
    pool_release(d);
    m->inverse = (Operator){apply_jacobi, state};
    m->entries = state->n;
    return OK;
}

static const Param params[] = {
    {"omega", PARAM_REAL, "1", 1e-6, 2, NULL, "the damping"},
    {0},
};

const PrecondMethod PER_FIELD(precond_jacobi) = {
    {"jacobi", NULL, "the diagonal", KEEPS_SYMMETRY | HAS_ADJOINT | HAS_HALVES, params, true},
    setup_jacobi,
};
