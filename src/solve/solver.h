/* Runs plans on one system. Comparisons, sweeps and auto are all loops around solver_attempt. */
#ifndef ITSOLVE_SOLVE_SOLVER_H
#define ITSOLVE_SOLVE_SOLVER_H

#include "solve/job.h"
#include "sparse/system.h"

/* Starts as (Solver){.pool = pool, .system = system}. */
typedef struct {
    Pool *pool;
    const System *system;
    bool without_matrix; /* only a plain preconditioner is wanted, so A is not laid out */
    bool inspected;
    Properties properties;
    double inspect_seconds;
    struct Prepared *prepared; /* the latest set-up, kept for the next plan that can share it */
    struct AutoMemory *auto_memory; /* what auto has learnt about this matrix */
} Solver;

/* Fills in `properties`, once. */
void solver_inspect(Solver *solver);

/* Solves for one right-hand side, with a team of threads, leaving to auto what the plan leaves
 * open. The result lives in `pool`. Not converging is a result; a Status other than OK is a plan
 * that is refused, or a failure of the program. */
Status solver_run(Solver *solver, const Plan *plan, const Job *job, Pool *pool, Result *result);

typedef Status Attempt(Solver *solver, const Plan *plan, const Job *job, Result *result);
Attempt attempt_real, attempt_complex;

/* Runs one complete plan. A result that holds an iterate already is continued from it: iterations,
 * history and times add up. */
static inline Status solver_attempt(Solver *solver, const Plan *plan, const Job *job,
                                    Result *result)
{
    const bool is_complex = solver->system->a.field == FIELD_COMPLEX;
    return (is_complex ? attempt_complex : attempt_real)(solver, plan, job, result);
}

#endif
