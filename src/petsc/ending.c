#include "petsc/run.h"

#include "base/interrupt.h"

void job_check_limits(const Job *job, double seconds, Result *result)
{
    const Controls *controls = &job->controls;
    if (interrupt_requested())
        result_end(result, OUTCOME_INTERRUPTED, "interrupted; -x resumes from the -o file");
    else if (result->iterations >= controls->max_iterations)
        result_end(result, OUTCOME_MAX_ITERATIONS,
                   "no convergence in %lld iterations; raise -m or try a stronger preconditioner",
                   (long long)controls->max_iterations);
    else if (seconds >= controls->max_seconds)
        result_end(result, OUTCOME_TIME_LIMIT,
                   "no convergence in %g s; raise --max-time or try a stronger preconditioner",
                   controls->max_seconds);
}

void result_end_idle(Result *result, double residual, double rounding, const char *breakdown)
{
    if (residual <= 10 * rounding)
        result_end(result, OUTCOME_STAGNATED,
                   "the tolerance is below what rounding allows here; -t %.0e is attainable",
                   2 * fmax(rounding, residual) / result->reference);
    else if (breakdown)
        result_end(result, OUTCOME_BREAKDOWN, "%s; try -a gmres, or no options", breakdown);
    else
        result_end(result, OUTCOME_STAGNATED,
                   "the true residual has stopped falling; try a stronger preconditioner");
}
