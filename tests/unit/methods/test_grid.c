#include "../support.h"

#include "sparse/grid.h"

#include <stdlib.h>

/* Couples the nodes that are from `least` to `most` steps apart, one at most along each axis. */
static Csr stencil_matrix(Pool *pool, Grid grid, int least, int most)
{
    const Index n = grid.nx * grid.ny * grid.nz;
    Csr a;
    assert_ok(csr_begin(pool, n, n, SCALAR_FIELD, &a));
    assert_ok(ALLOCATE(pool, a.column, 27 * n));
    assert_ok(ALLOCATE(pool, a.value, 27 * n));
    Offset k = 0;
    for (Index i = 0; i < n; i++) {
        for (Index j = 0; j < n; j++) {
            int steps = 0, farthest = 0;
            for (int axis = 0; axis < AXES; axis++) {
                const int gap =
                    abs(grid_coordinate(grid, axis, i) - grid_coordinate(grid, axis, j));
                steps += gap;
                farthest = MAX(farthest, gap);
            }
            if (i == j || (farthest == 1 && steps >= least && steps <= most)) {
                a.column[k] = j;
                a.value[k++] = 1;
            }
        }
        a.start[i + 1] = k;
    }
    return a;
}

static void assert_grid(Grid found, Grid expected)
{
    assert_int_equal(found.nx, expected.nx);
    assert_int_equal(found.ny, expected.ny);
    assert_int_equal(found.nz, expected.nz);
}

static Grid without_flat_axes(Grid grid)
{
    if (grid.ny == 1)
        grid = (Grid){grid.nx, grid.nz, 1};
    return grid.nx == 1 ? (Grid){grid.ny, grid.nz, 1} : grid;
}

static void every_small_grid_is_found(void **state)
{
    for (int shape = 0; shape < 6 * 6 * 6; shape++) {
        const Grid grid = {1 + shape % 6, 1 + shape / 6 % 6, 1 + shape / 36};
        for (int most = 1; most <= AXES; most++) {
            const Csr a = stencil_matrix(*state, grid, 1, most);
            assert_grid(grid_detect(&a), without_flat_axes(grid));
        }
    }
}

static void a_stencil_of_corners_alone_is_found(void **state)
{
    const Csr a = stencil_matrix(*state, (Grid){7, 5, 1}, 2, 2);
    assert_grid(grid_detect(&a), (Grid){7, 5, 1});
}

static void a_stray_entry_hides_the_grid_unless_it_is_zero(void **state)
{
    const Grid grid = {7, 5, 3};
    const Csr a = stencil_matrix(*state, grid, 1, 1);
    const Offset last = a.start[61] - 1;
    Index i, j;
    a.column[last] = 104;
    assert_grid(grid_detect(&a), (Grid){0});
    assert_false(grid_fits(&a, grid, STENCIL_BOX, &i, &j));
    assert_int_equal(i, 60);
    assert_int_equal(j, 104);
    a.value[last] = 0;
    assert_grid(grid_detect(&a), grid);
}

static void a_box_is_no_star(void **state)
{
    const Grid grid = {4, 3, 1};
    const Csr a = stencil_matrix(*state, grid, 1, 2);
    Index i, j;
    assert_true(grid_fits(&a, grid, STENCIL_BOX, &i, &j));
    assert_false(grid_fits(&a, grid, STENCIL_STAR, &i, &j));
    assert_int_equal(j, 5);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        POOL_TEST(every_small_grid_is_found),
        POOL_TEST(a_stencil_of_corners_alone_is_found),
        POOL_TEST(a_stray_entry_hides_the_grid_unless_it_is_zero),
        POOL_TEST(a_box_is_no_star),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
