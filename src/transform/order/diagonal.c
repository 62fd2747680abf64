/* The nodes (i, j, k) of a grid, by ascending i + j + k. */
#include "transform/order.h"
#include "transform/order/sort.h"

static Status find_diagonal(Pool *pool, const Spec *spec, const Csr *a, Grid grid, Index **order)
{
    (void)spec;
    if (grid.nx == 0)
        grid = grid_detect(a);
    if (grid.nx == 0)
        return fail(FAIL_METHOD,
                    "the diagonal order needs a structured grid numbered x fastest, and "
                    "the pattern shows none; give --grid NXxNY[xNZ], or try -r rcm");
    Index *sum;
    TRY(ALLOCATE(pool, sum, a->rows));
    for (Index i = 0; i < a->rows; i++)
        sum[i] = i % grid.nx + i / grid.nx % grid.ny + i / grid.nx / grid.ny;
    TRY(sort_by_key(pool, a->rows, sum, order));
    pool_release(sum);
    return OK;
}

const OrderMethod order_diagonal = {
    {"diagonal", .summary = "the nodes of a grid by i + j + k",
     .traits = KEEPS_SYMMETRY | NEEDS_GRID},
    find_diagonal,
};
