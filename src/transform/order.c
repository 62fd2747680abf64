#include "transform/order.h"

#include "method_tables.h"

static const OrderMethod order_natural = {{"natural", .summary = "as in the file"}, NULL};

#define DECLARE(name) extern const OrderMethod order_##name;
#define ENTRY(name) &order_##name.method,
EACH_ORDER(DECLARE)

static const Method *const methods[] = {&method_auto, ENTRY(natural) EACH_ORDER(ENTRY) NULL};

const Catalogue order_catalogue = {"ordering", methods};

Status order_find(Pool *pool, const Spec *spec, const Csr *a, Grid grid, Index **row_from)
{
    const OrderMethod *method = (const OrderMethod *)spec->method;
    *row_from = NULL;
    return method->find ? method->find(pool, spec, a, grid, row_from) : OK;
}
