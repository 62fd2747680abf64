#include "solve/engine.h"

#include "io/write.h"
#include "solve/solver.h"

static Status load(Pool *pool, const Inputs *inputs, Notes *notes, Loaded *loaded)
{
    System *system;
    Solver *solver;
    TRY(ALLOCATE(pool, system, 1));
    TRY(ALLOCATE(pool, solver, 1));
    TRY(system_load(pool, inputs, notes, system));
    *solver = (Solver){.pool = pool, .system = system};
    *loaded = (Loaded){
        .name = system->name,
        .rhs_origin = system->rhs_origin,
        .rows = system->a.rows,
        .columns = system->a.columns,
        .entries = csr_entries(&system->a),
        .field = system->a.field,
        .right_hand_sides = system->b.columns,
        .read_seconds = system->read_seconds,
        .state = solver,
    };
    return OK;
}

static Status run(const Loaded *loaded, const Plan *plan, const Job *job, Pool *pool,
                  Result *result)
{
    return solver_run(loaded->state, plan, job, pool, result);
}

static Status write_solutions(const Loaded *loaded, const Result *const *results, Index count,
                              const char *path, const char *comment)
{
    const Solver *solver = loaded->state;
    Dense *columns;
    TRY(ALLOCATE(solver->pool, columns, count));
    for (Index j = 0; j < count; j++)
        columns[j] = results[j]->x;
    return write_arrays(solver->pool, path, columns, count, comment);
}

const Engine native_engine = {load, run, write_solutions};
