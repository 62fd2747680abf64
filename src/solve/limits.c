#include "solve/limits.h"

#include "base/interrupt.h"

#include <stdio.h>

/* A shorter history may be the slow start of a method that will do well. */
enum { TELLING_ROWS = 200 };

/* Whether the second half of the history has gained next to nothing on the first. */
static bool has_levelled_off(const Result *result)
{
    double least[2] = {INFINITY, INFINITY};
    for (int64_t k = 0; k < result->history_rows; k++) {
        double *half = &least[2 * k >= result->history_rows];
        *half = fmin(*half, result->history[k].relative_residual);
    }
    return result->history_rows >= TELLING_ROWS && least[1] > 0.99 * least[0];
}

static void end_at_limit(Result *result, Outcome outcome, const char *limit, const char *option)
{
    if (has_levelled_off(result))
        result_end(result, outcome,
                   "no convergence in %s, and no gain in the second half; try a stronger "
                   "preconditioner or another accelerator",
                   limit);
    else
        result_end(result, outcome,
                   "no convergence in %s; raise %s or try a stronger preconditioner", limit,
                   option);
}

void check_limits(const Controls *controls, double seconds, Result *result)
{
    char limit[64];
    if (interrupt_requested()) {
        result_end(result, OUTCOME_INTERRUPTED, "interrupted; -x resumes from the -o file");
    } else if (result->iterations >= controls->max_iterations) {
        snprintf(limit, sizeof limit, "%lld iteration%s", (long long)controls->max_iterations,
                 controls->max_iterations == 1 ? "" : "s");
        end_at_limit(result, OUTCOME_MAX_ITERATIONS, limit, "-m");
    } else if (seconds >= controls->max_seconds) {
        snprintf(limit, sizeof limit, "%g s", controls->max_seconds);
        end_at_limit(result, OUTCOME_TIME_LIMIT, limit, "--max-time");
    }
}
