#include "../support.h"

#include "config.h"
#include "transform/order.h"
#include "transform/order/colour.h"

#include <stdlib.h>

enum { M = 13, N = M * M };

/* The five-point pattern on an M x M grid. */
static Csr grid_matrix(Pool *pool)
{
    const Index distance[] = {-M, -1, 0, 1, M};
    Csr a = random_banded(pool, N, distance, 5, 1);
    Offset kept = 0;
    for (Offset i = 0, k = 0; i < N; a.start[++i] = kept)
        for (; k < a.start[i + 1]; k++)
            if (labs(a.column[k] % M - i % M) <= 1)
                a.column[kept++] = a.column[k];
    return a;
}

/* Not symmetric, in many components, some of them single rows without a diagonal entry. */
static Csr ragged_matrix(Pool *pool, Index n, double share)
{
    const Index distance[] = {-7, -2, 1, 3};
    const Csr a = random_banded(pool, n, distance, 4, share);
    return shuffled(pool, &a);
}

/* The new number of each row, checked to be a permutation. */
static Index *positions(Pool *pool, const char *name, const Csr *a)
{
    Spec spec;
    Index *order, *position;
    assert_ok(spec_parse(&order_catalogue, name, &spec));
    assert_ok(order_find(pool, &spec, a, (Grid){0}, &order));
    assert_ok(ALLOCATE_ZEROED(pool, position, a->rows));
    for (Index k = 0; k < a->rows; k++) {
        assert_in_range(order[k], 0, a->rows - 1);
        position[order[k]] = k;
    }
    for (Index k = 0; k < a->rows; k++)
        assert_int_equal(position[order[k]], k);
    return position;
}

static Index bandwidth(const Csr *a, const Index *position)
{
    Index widest = 0;
    for (Index i = 0; i < a->rows; i++)
        for (Offset k = a->start[i]; k < a->start[i + 1]; k++)
            widest = MAX(widest, abs(position[i] - position[a->column[k]]));
    return widest;
}

static void every_order_is_a_repeatable_permutation(void **state)
{
    const char *const names[] = {
        "rcm", "red-black", "multicolor",
#ifdef HAVE_AMD
        "amd",
#endif
#ifdef HAVE_METIS
        "nd",
#endif
    };
    for (size_t o = 0; o < COUNT_OF(names); o++) {
        for (Index n = 1; n < 1000; n = 2 * n + n % 3) {
            for (int quarters = 0; quarters <= 4; quarters++) {
                const Csr a = ragged_matrix(*state, n, quarters / 4.0);
                assert_memory_equal(positions(*state, names[o], &a),
                                    positions(*state, names[o], &a), (size_t)n * sizeof(Index));
            }
        }
    }
}

static void rcm_finds_the_least_band_of_a_grid_and_a_path(void **state)
{
    const Csr grid = grid_matrix(*state), mixed = shuffled(*state, &grid);
    assert_int_equal(bandwidth(&mixed, positions(*state, "rcm", &mixed)), M);
    const Csr path = random_banded(*state, N, (Index[]){1}, 1, 1), line = shuffled(*state, &path);
    assert_int_equal(bandwidth(&line, positions(*state, "rcm", &line)), 1);
}

static void colourings_of_a_grid_are_the_chequer_board(void **state)
{
    const Csr a = grid_matrix(*state);
    const Index *two = positions(*state, "red-black", &a);
    const Index *many = positions(*state, "multicolor", &a);
    for (Index i = 0; i < N; i++) {
        assert_int_equal(two[i], i / 2 + ((i % M + i / M) % 2 ? (N + 1) / 2 : 0));
        assert_int_equal(many[i], two[i]);
    }
}

static void the_diagonal_order_ascends_in_i_plus_j(void **state)
{
    const Csr a = grid_matrix(*state);
    const Index *position = positions(*state, "diagonal", &a);
    for (Index i = 0; i < N; i++)
        for (Index j = i + 1; j < N; j++)
            assert_int_equal(position[i] < position[j], i % M + i / M <= j % M + j / M);
}

static void red_rows_are_those_of_the_definition(void **state)
{
    const Csr a = ragged_matrix(*state, N, 0.7);
    bool red[N];
    for (Index i = 0; i < N; i++)
        red[i] = i % 5 != 0;
    colour_red(&a, red);
    for (Index i = 0; i < N; i++) {
        bool expected = i % 5 != 0;
        for (Index j = 0; j < i; j++)
            if (red[j] && (csr_find(&a, i, j) >= 0 || csr_find(&a, j, i) >= 0))
                expected = false;
        assert_int_equal(red[i], expected);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        POOL_TEST(every_order_is_a_repeatable_permutation),
        POOL_TEST(rcm_finds_the_least_band_of_a_grid_and_a_path),
        POOL_TEST(colourings_of_a_grid_are_the_chequer_board),
        POOL_TEST(the_diagonal_order_ascends_in_i_plus_j),
        POOL_TEST(red_rows_are_those_of_the_definition),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
