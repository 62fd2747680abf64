#include "solve/result.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

const char *outcome_name(Outcome outcome)
{
    static const char *const names[] = {
        [OUTCOME_RUNNING] = "running",
        [OUTCOME_CONVERGED] = "converged",
        [OUTCOME_MAX_ITERATIONS] = "max_iterations",
        [OUTCOME_TIME_LIMIT] = "time_limit",
        [OUTCOME_STAGNATED] = "stagnated",
        [OUTCOME_DIVERGED] = "diverged",
        [OUTCOME_BREAKDOWN] = "breakdown",
        [OUTCOME_SETUP_FAILED] = "setup_failed",
        [OUTCOME_INTERRUPTED] = "interrupted",
        [OUTCOME_BAD_INPUT] = "bad_input",
    };
    return names[outcome];
}

void result_begin(Pool *pool, const Plan *plan, Result *result)
{
    *result = (Result){.pool = pool, .plan = *plan, .notes = {.pool = pool}};
    result->residual = result->relative_residual = result->backward_error = result->error = NAN;
    result->attainable = result->reference = result->yardstick = result->target = NAN;
    result->fill = NAN;
    result->multiplications = result->reduction_factor = result->condition_estimate = NAN;
}

Status result_add_row(Result *result, HistoryRow row)
{
    if (result->history_rows == result->history_capacity) {
        const int64_t capacity = MAX(256, 2 * result->history_capacity);
        HistoryRow *grown = result->history; /* after a failure the history is still whole */
        TRY(REALLOCATE(result->pool, grown, capacity));
        result->history = grown;
        result->history_capacity = capacity;
    }
    result->history[result->history_rows++] = row;
    return OK;
}

void result_end(Result *result, Outcome outcome, const char *format, ...)
{
    char message[MESSAGE_SIZE]; /* an argument may be the old message */
    va_list values;
    va_start(values, format);
    vsnprintf(message, sizeof message, format, values);
    va_end(values);
    memcpy(result->message, message, strlen(message) + 1);
    result->outcome = outcome;
}

void result_end_stalled(Result *result, double attainable, Outcome outcome, const char *cause)
{
    if (attainable > 0)
        result_end(result, OUTCOME_STAGNATED,
                   "the tolerance is below what rounding allows here; -t %.0e is attainable",
                   attainable);
    else if (cause)
        result_end(result, outcome, "%s", cause);
    else
        result_end(result, OUTCOME_STAGNATED,
                   "the true residual has stopped falling; try a stronger preconditioner, or "
                   "-s ruiz");
}

void result_summarise(Result *result)
{
    if (result->history_rows < 2)
        return;
    const HistoryRow *first = result->history, *last = first + result->history_rows - 1;
    const double iterations = (double)(last->iteration - first->iteration);
    result->multiplications = last->multiplications / iterations;
    result->reduction_factor =
        pow(last->relative_residual / first->relative_residual, 1 / iterations);
}
