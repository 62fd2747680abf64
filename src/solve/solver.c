#include "solve/solver.h"

#include "base/clock.h"
#include "base/team.h"
#include "solve/auto/auto.h"

void solver_inspect(Solver *solver)
{
    if (solver->inspected)
        return;
    const double start = clock_seconds();
    inspect(&solver->system->a, solver->system->mirrored, &solver->properties);
    solver->inspect_seconds = clock_seconds() - start;
    solver->inspected = true;
}

typedef struct {
    Solver *solver;
    const Job *job;
    Result *result;
} Call;

static Status run_in_team(void *context)
{
    const Call *call = context;
    Result *result = call->result;
    Plan plan = result->plan;
    TRY(plan_apply_defaults(&plan));
    solver_inspect(call->solver);
    result->setup_seconds = call->solver->inspect_seconds;
    if (plan_is_complete(&plan))
        TRY(solver_attempt(call->solver, &plan, call->job, result));
    else
        TRY(auto_solve(call->solver, &plan, call->job, result));
    result_summarise(result);
    return OK;
}

Status solver_run(Solver *solver, const Plan *plan, const Job *job, Pool *pool, Result *result)
{
    result_begin(pool, plan, result);
    result->threads = job->controls.threads;
    const int threads = team_size_for(job->controls.threads, csr_entries(&solver->system->a));
    return team_run(threads, run_in_team, &(Call){solver, job, result});
}
