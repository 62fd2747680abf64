#include "precond/factored.h"

#include "kernel/vector.h"

/* With the diagonal scalings that end the left half's inverse and begin the right half's. */
typedef struct {
    Triangular k;
    Scalar *after_left, *before_right;
} Solves;

typedef struct {
    Index n;
    double gain;
    Solves plain, adjoint;
} Factored;

static void apply_factored(void *state, Application how, const Scalar *r, Scalar *z)
{
    const Factored *m = state;
    const bool adjoint = how & APPLY_ADJOINT;
    const Solves *s = adjoint ? &m->adjoint : &m->plain;
    if (how & (adjoint ? APPLY_RIGHT : APPLY_LEFT)) {
        triangular_forward(&s->k, r, z);
        vector_multiply(m->n, s->after_left, z, z);
    } else if (how & (APPLY_LEFT | APPLY_RIGHT)) {
        vector_multiply(m->n, s->before_right, r, z);
        triangular_backward_unit(&s->k, z, z);
    } else if (!s->k.lower) {
        triangular_backward(&s->k, r, z);
    } else {
        triangular_forward(&s->k, r, z);
        if (s->k.upper)
            triangular_backward_unit(&s->k, z, z);
    }
    if (m->gain != 1 && !(how & APPLY_LEFT))
        vector_scale(m->n, m->gain, z, z);
}

static Status build_solves(const PrecondInput *in, Factors factors, Precision precision,
                           bool adjoint, Solves *s)
{
    const Index n = factors.f->rows;
    TRY(triangular_build(in->pool, factors.f, factors.pivot, factors.schedule, factors.triangles,
                         precision, &s->k));
    if (!in->halves)
        return OK;
    TRY(ALLOCATE(in->pool, s->after_left, n));
    TRY(ALLOCATE(in->pool, s->before_right, n));
    for (Index i = 0; i < n; i++) {
        const Scalar pivot = 1 / s->k.inverse_pivot[i];
        const double root = sqrt(scalar_abs(pivot));
        s->after_left[i] = adjoint ? root : pivot / root;
        s->before_right[i] = 1 / s->after_left[i];
    }
    return OK;
}

/* M^H has the same form, with the conjugate transpose of the factors. */
static Status build_adjoint(const PrecondInput *in, Factors factors, Precision precision, Solves *s)
{
    Pool *scratch;
    Csr transposed;
    Scalar *pivot;
    TRY(pool_create(in->pool, &scratch));
    TRY(csr_transpose(scratch, factors.f, true, &transposed));
    TRY(ALLOCATE(scratch, pivot, transposed.rows));
    for (Index i = 0; i < transposed.rows; i++)
        pivot[i] = scalar_conj(factors.pivot[i]);
    factors.f = &transposed;
    factors.pivot = pivot;
    if (factors.triangles != TRIANGLE_BOTH)
        factors.triangles = factors.triangles == TRIANGLE_LOWER ? TRIANGLE_UPPER : TRIANGLE_LOWER;
    TRY(build_solves(in, factors, precision, true, s));
    pool_free(scratch);
    return OK;
}

Status factored_setup(const PrecondInput *in, Factors factors, Precond *m)
{
    Factored *state;
    TRY(ALLOCATE_ZEROED(in->pool, state, 1));
    state->n = factors.f->rows;
    state->gain = factors.gain == 0 ? 1 : factors.gain;
    if (!factors.schedule)
        TRY(schedule_build(in->pool, factors.f, &factors.schedule));
    TRY(build_solves(in, factors, precision_of(&m->spec), false, &state->plain));
    if (in->adjoint)
        TRY(build_adjoint(in, factors, precision_of(&m->spec), &state->adjoint));
    const Triangular *k = &state->plain.k;
    m->inverse = (Operator){apply_factored, state};
    m->numbering = factors.schedule->numbering;
    m->entries = state->n + (k->lower ? layout_entries(k->lower) : 0) +
                 (k->upper ? layout_entries(k->upper) : 0);
    return OK;
}
