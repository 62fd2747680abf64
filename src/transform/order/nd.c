/* Nested dissection (George 1973), by METIS. */
#include "sparse/graph.h"
#include "transform/order.h"
#include "transform/order/dissect.h"

static Status find_nd(Pool *pool, const Spec *spec, const Csr *a, Grid grid, Index **row_from)
{
    (void)grid;
    Csr graph;
    TRY(graph_of(pool, a, &graph));
    TRY(dissect_nested(pool, &graph, spec_integer(spec, "seed"), row_from));
    csr_release(&graph);
    return OK;
}

static const Param params[] = {
    {"seed", PARAM_INTEGER, "1", 1, INDEX_MAX, NULL, "of METIS's random choices"},
    {0},
};

const OrderMethod order_nd = {
    {"nd", NULL, "nested dissection: little fill on large meshes", KEEPS_SYMMETRY, params, false},
    find_nd,
};
