/* Whole runs, judged against the solution that made the right-hand side. */
#include "support.h"

#include "accel/accel.h"
#include "precond/precond.h"
#include "solve/solver.h"

/* A Hermitian, diagonally dominant system with a random solution. */
static System hermitian_system(Pool *pool, Index n)
{
    const Index band[] = {-900, -31, -30, 0, 30, 31, 900};
    System system = {.a = random_banded(pool, n, band, 7, 1)};
    const Csr *a = &system.a;
    for (Index i = 0; i < n; i++)
        for (Offset k = a->start[i]; k < a->start[i + 1] && a->column[k] <= i; k++)
            a->value[k] = a->column[k] == i ? 8 : scalar_conj(csr_at(a, a->column[k], i));
    system.exact = (Dense){n, 1, SCALAR_FIELD, random_vector(pool, n, 7)};
    assert_ok(dense_zeros(pool, n, 1, SCALAR_FIELD, &system.b));
    for (Index i = 0; i < n; i++)
        for (Offset k = a->start[i]; k < a->start[i + 1]; k++)
            system.b.value[i] += a->value[k] * system.exact.value[a->column[k]];
    return system;
}

static Result solved(Pool *pool, const System *system, const char *accelerator,
                     const char *preconditioner, Side side, int threads)
{
    Solver solver = {.pool = pool, .system = system};
    Plan plan = {.side = side};
    const Job job = {.controls = {1e-10, .max_iterations = 500, INFINITY, .threads = threads}};
    Result result;
    assert_ok(spec_parse(&accel_catalogue, accelerator, &plan.accelerator));
    assert_ok(spec_parse(&precond_catalogue, preconditioner, &plan.preconditioner));
    assert_ok(solver_run(&solver, &plan, &job, pool, &result));
    assert_string_equal(result.message, "");
    assert_int_equal(result.outcome, OUTCOME_CONVERGED);
    for (Index i = 0; i < system->a.rows; i++)
        assert_true(scalar_abs(result.x.value[i] - system->exact.value[i]) < 1e-7);
    return result;
}

static void every_side_reaches_the_solution(void **state)
{
    const System system = hermitian_system(*state, 2000);
    const char *const accelerators[] = {"none", "cg", "gmres:4", "bicgstab"};
    const char *const preconditioners[] = {"jacobi", "ssor:1.2", "ic", "milu", "ric:2"};
    for (size_t a = 0; a < COUNT_OF(accelerators); a++)
        for (size_t p = 0; p < COUNT_OF(preconditioners); p++)
            for (Side side = SIDE_RIGHT; side <= SIDE_SPLIT; side++)
                solved(*state, &system, accelerators[a], preconditioners[p], side, 1);
}

static void threads_change_no_bit(void **state)
{
    const Index n = 60000;
    const System system = hermitian_system(*state, n);
    const Result alone = solved(*state, &system, "cg", "ric:1", SIDE_RIGHT, 1);
    for (int threads = 2; threads <= 8; threads *= 2) {
        const Result shared = solved(*state, &system, "cg", "ric:1", SIDE_RIGHT, threads);
        assert_memory_equal(alone.x.value, shared.x.value, (size_t)n * sizeof(Scalar));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        POOL_TEST(every_side_reaches_the_solution),
        POOL_TEST(threads_change_no_bit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
