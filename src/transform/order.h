/* Orderings. To add one: define `const OrderMethod order_NAME` and list it in order/meson.build. */
#ifndef ITSOLVE_TRANSFORM_ORDER_H
#define ITSOLVE_TRANSFORM_ORDER_H

#include "base/spec.h"
#include "sparse/grid.h"

typedef struct {
    Method method;
    /* Gives the row of A that comes k-th, for each k; NULL keeps the order. Reads only the pattern.
     * `grid` is the user's, or unknown. */
    Status (*find)(Pool *pool, const Spec *spec, const Csr *a, Grid grid, Index **row_from);
} OrderMethod;

extern const Catalogue order_catalogue;

Status order_find(Pool *pool, const Spec *spec, const Csr *a, Grid grid, Index **row_from);

#endif
