/* M = I */
#include "kernel/vector.h"
#include "precond/precond.h"

static void apply_identity(void *state, Application how, const Scalar *r, Scalar *z)
{
    (void)how;
    vector_copy(*(const Index *)state, r, z);
}

static Status setup_identity(const PrecondInput *in, Precond *m)
{
    Index *n;
    TRY(ALLOCATE(in->pool, n, 1));
    *n = in->a->columns;
    m->inverse = (Operator){apply_identity, n};
    return OK;
}

const PrecondMethod PER_FIELD(precond_none) = {
    {"none", .summary = "no preconditioning", .traits = KEEPS_SYMMETRY | HAS_ADJOINT | HAS_HALVES},
    setup_identity,
};
