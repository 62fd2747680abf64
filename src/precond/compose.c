#include "precond/compose.h"

#include "kernel/vector.h"

typedef struct {
    Index n;
    Operator a; /* without `apply` in a sum */
    Operator first, second;
    Scalar *remainder, *correction;
} Composition;

static void apply_composition(void *state, Application how, const Scalar *r, Scalar *z)
{
    const Composition *m = state;
    const bool reversed = how & APPLY_ADJOINT;
    operator_apply(reversed ? m->second : m->first, how, r, z);
    if (m->a.apply) {
        operator_apply(m->a, how, z, m->remainder);
        vector_add_scaled(m->n, -1, m->remainder, r, m->remainder);
        r = m->remainder;
    }
    operator_apply(reversed ? m->first : m->second, how, r, m->correction);
    vector_axpy(m->n, 1, m->correction, z);
}

Status compose_product(Pool *pool, Index n, Operator a, Precond *first, const Precond *second)
{
    Composition *m;
    TRY(ALLOCATE(pool, m, 1));
    *m = (Composition){.n = n, .a = a, .first = first->inverse, .second = second->inverse};
    TRY(ALLOCATE(pool, m->correction, n));
    if (a.apply)
        TRY(ALLOCATE(pool, m->remainder, n));
    first->inverse = (Operator){apply_composition, m};
    first->entries += second->entries;
    first->varies |= second->varies;
    return OK;
}

Status compose_sum(Pool *pool, Index n, Precond *first, const Precond *second)
{
    return compose_product(pool, n, (Operator){0}, first, second);
}
