/* Orderings by greedy colouring. Rows of one colour are not coupled, and keep their order. */
#include "transform/order/colour.h"

#include "sparse/graph.h"
#include "transform/order.h"
#include "transform/order/sort.h"

void colour_red(const Csr *a, bool *red)
{
    for (Index i = 0; i < a->rows; i++) {
        Offset k = a->start[i];
        for (; k < a->start[i + 1] && a->column[k] < i; k++)
            red[i] = red[i] && !red[a->column[k]];
        for (; k < a->start[i + 1] && red[i]; k++)
            if (a->column[k] > i)
                red[a->column[k]] = false;
    }
}

static Status find_red_black(Pool *pool, const Spec *spec, const Csr *a, Grid grid, Index **order)
{
    (void)spec;
    (void)grid;
    bool *red;
    Index *colour;
    TRY(ALLOCATE(pool, red, a->rows));
    TRY(ALLOCATE(pool, colour, a->rows));
    for (Index i = 0; i < a->rows; i++)
        red[i] = true;
    colour_red(a, red);
    for (Index i = 0; i < a->rows; i++)
        colour[i] = !red[i];
    TRY(sort_by_key(pool, a->rows, colour, order));
    pool_release(red);
    pool_release(colour);
    return OK;
}

Status colour_greedily(Pool *pool, const Csr *a, Index **colour)
{
    Pool *scratch;
    Csr graph;
    Index *barred_for; /* the latest row, plus 1, that may not take a colour */
    TRY(ALLOCATE_ZEROED(pool, *colour, a->rows));
    TRY(pool_create(pool, &scratch));
    TRY(graph_of(scratch, a, &graph));
    TRY(ALLOCATE_ZEROED(scratch, barred_for, a->rows));
    for (Index i = 0; i < a->rows; i++) {
        for (Offset k = graph.start[i]; k < graph.start[i + 1] && graph.column[k] < i; k++)
            barred_for[(*colour)[graph.column[k]]] = i + 1;
        while (barred_for[(*colour)[i]] == i + 1)
            (*colour)[i]++;
    }
    pool_free(scratch);
    return OK;
}

static Status find_multicolor(Pool *pool, const Spec *spec, const Csr *a, Grid grid, Index **order)
{
    (void)spec;
    (void)grid;
    Index *colour;
    TRY(colour_greedily(pool, a, &colour));
    TRY(sort_by_key(pool, a->rows, colour, order));
    pool_release(colour);
    return OK;
}

const OrderMethod order_red_black = {
    {"red-black", .summary = "uncoupled red rows, then the rest: the chequer-board on a grid",
     .traits = KEEPS_SYMMETRY},
    find_red_black,
};

const OrderMethod order_multicolor = {
    {"multicolor", "multicolour", "colour by colour, with no coupling inside a colour",
     .traits = KEEPS_SYMMETRY},
    find_multicolor,
};
