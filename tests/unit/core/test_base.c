#include "support.h"

#include "base/memory.h"
#include "base/team.h"

#include <string.h>

/* Blocks of all sizes come, shrink and go at random. Each must arrive zeroed if so asked, and keep
 * its mark whatever happens to the others. */
static void blocks_never_overlap(void **state)
{
    enum { BLOCKS = 24, STRIDE = 1021 };
    uint8_t *block[BLOCKS] = {0};
    int64_t size[BLOCKS] = {0};
    const size_t left = memory_left();
    for (uint64_t step = 0; step < 600; step++) {
        const int k = (int)(random_bits(1, step) % BLOCKS);
        for (int64_t at = size[k] - 1; at >= 0; at -= STRIDE)
            assert_int_equal(block[k][at], k + 1);
        pool_release(block[k]);
        size[k] = (int64_t)exp2(16.5 + 6.5 * random_signed(2, step));
        block[k] = pool_allocate(*state, size[k], 1, step % 2 == 0);
        assert_non_null(block[k]);
        assert_int_equal((uintptr_t)block[k] % CACHE_LINE, 0);
        for (int64_t at = size[k] - 1; step % 2 == 0 && at >= 0; at -= STRIDE)
            assert_int_equal(block[k][at], 0);
        memset(block[k], k + 1, (size_t)size[k]);
        if (step % 3 == 0)
            pool_trim(block[k], size[k] /= 3, 1);
    }
    for (int k = 0; k < BLOCKS; k++)
        pool_release(block[k]);
    assert_int_equal(memory_left(), left);
}

static void more_than_the_machine_has_is_refused(void **state)
{
    assert_null(pool_allocate(*state, (int64_t)memory_left() + 1, 1, false));
    assert_null(pool_allocate(*state, INT64_MAX, 16, false));
    assert_non_null(strstr(failure_message(), "out of memory"));
}

enum { ITEMS = 97, ROUNDS = 3000 };

typedef struct {
    int64_t visits[ITEMS];
    _Atomic int64_t finished;
    int64_t chain; /* a plain number, passed from piece to piece */
} Stress;

static void visit(void *context, Piece piece)
{
    Stress *stress = context;
    for (int64_t i = piece.begin; i < piece.end; i++)
        stress->visits[i]++;
}

static void follow(void *context, Piece piece)
{
    Stress *stress = context;
    team_await(&stress->finished, piece.index);
    stress->chain = stress->chain * 3 + piece.index;
    stress->finished++;
}

static Status fail_from_seven(void *context, Piece piece)
{
    (void)context;
    return piece.index < 7 ? OK : fail(FAIL_INPUT, "piece %d", (int)piece.index);
}

static Status run_many_loops(void *context)
{
    Stress *stress = context;
    for (int round = 0; round < ROUNDS; round++) {
        parallel_for(ITEMS, 1 + round % 13, visit, stress);
        stress->finished = stress->chain = 0;
        parallel_pipeline(5, follow, stress);
        if (stress->chain != 58 || stress->visits[round % ITEMS] != round + 1)
            return fail(FAIL_METHOD, "round %d went wrong", round);
        if (parallel_try(ITEMS, 1, fail_from_seven, NULL) != FAIL_INPUT ||
            strcmp(failure_message(), "piece 7") != 0)
            return fail(FAIL_METHOD, "round %d reported the wrong failure", round);
    }
    return OK;
}

static void every_piece_runs_once_on_a_crowded_team(void **state)
{
    (void)state;
    const int sizes[] = {2, 3, 4 * team_default_size() + 1};
    for (size_t s = 0; s < COUNT_OF(sizes); s++) {
        Stress stress = {0};
        assert_ok(team_run(sizes[s], run_many_loops, &stress));
        for (int i = 0; i < ITEMS; i++)
            assert_int_equal(stress.visits[i], ROUNDS);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        POOL_TEST(blocks_never_overlap),
        POOL_TEST(more_than_the_machine_has_is_refused),
        POOL_TEST(every_piece_runs_once_on_a_crowded_team),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
