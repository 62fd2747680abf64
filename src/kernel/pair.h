/* A matrix laid out for products, with its conjugate transpose where that is needed. */
#ifndef ITSOLVE_KERNEL_PAIR_H
#define ITSOLVE_KERNEL_PAIR_H

#include "kernel/layout.h"
#include "kernel/operator.h"

#define pair_build PER_FIELD(pair_build)
#define pair_operator PER_FIELD(pair_operator)

typedef struct {
    const Layout *plain, *adjoint;
} LayoutPair;

/* In double precision. Keeps a `plain` that is there already. */
Status pair_build(Pool *pool, const Csr *a, Numbering numbering, bool adjoint, LayoutPair *pair);

/* Refers to the pair. */
Operator pair_operator(LayoutPair *pair);

#endif
