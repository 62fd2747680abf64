#include "kernel/pair.h"

Status pair_build(Pool *pool, const Csr *a, Numbering numbering, bool adjoint, LayoutPair *pair)
{
    if (!pair->plain)
        TRY(layout_build(pool, a, numbering, numbering, PRECISION_DOUBLE, &pair->plain));
    if (!adjoint)
        return OK;
    Csr transposed;
    TRY(csr_transpose(pool, a, true, &transposed));
    TRY(layout_build(pool, &transposed, numbering, numbering, PRECISION_DOUBLE, &pair->adjoint));
    csr_release(&transposed);
    return OK;
}

static void apply_pair(void *state, Application how, const Scalar *x, Scalar *y)
{
    const LayoutPair *pair = state;
    layout_multiply(how & APPLY_ADJOINT ? pair->adjoint : pair->plain, x, y);
}

Operator pair_operator(LayoutPair *pair)
{
    return (Operator){apply_pair, pair};
}
