/* What came of a run. Plain data, which the writers format. An unknown number is NaN. */
#ifndef ITSOLVE_SOLVE_RESULT_H
#define ITSOLVE_SOLVE_RESULT_H

#include "solve/plan.h"
#include "sparse/dense.h"

typedef enum {
    OUTCOME_RUNNING,
    OUTCOME_CONVERGED,
    OUTCOME_MAX_ITERATIONS,
    OUTCOME_TIME_LIMIT,
    OUTCOME_STAGNATED,
    OUTCOME_DIVERGED,
    OUTCOME_BREAKDOWN,
    OUTCOME_SETUP_FAILED,
    OUTCOME_INTERRUPTED,
    OUTCOME_BAD_INPUT,
} Outcome;

typedef struct {
    int64_t iteration;
    double residual, relative_residual;
    double error;           /* in the max norm */
    double seconds;         /* of set-up and solve so far */
    double multiplications; /* per unknown, so far */
} HistoryRow;

typedef struct {
    Pool *pool; /* holds the notes, the history and x */
    Plan plan;  /* what ran in the end */
    Outcome outcome;
    char message[MESSAGE_SIZE]; /* unless converged: why, and what to try */
    Notes notes;
    Dense x;

    /* Of x, recomputed with the user's own A and b. */
    double residual, backward_error, error;
    double relative_residual; /* in least squares, |A^H r| / |A^H b| */
    double attainable;        /* the relative residual that rounding x alone can cause */

    double reference; /* what relative_residual is relative to */
    double yardstick; /* what the tolerance is relative to: the same, or the first error */
    double target;    /* the value at which the run has converged */
    bool unsolvable;  /* there is no solution in double precision, so no method can converge */

    int64_t iterations, matvecs;
    double fill;
    double setup_seconds, solve_seconds;
    int threads;
    double multiplications; /* per unknown per iteration */
    double reduction_factor, condition_estimate;

    HistoryRow *history;
    int64_t history_rows, history_capacity;
} Result;

/* The `status` of the output: "converged", "max_iterations" and so on. */
const char *outcome_name(Outcome outcome);

/* An empty result, with every measure unknown. */
void result_begin(Pool *pool, const Plan *plan, Result *result);

Status result_add_row(Result *result, HistoryRow row);

void result_end(Result *result, Outcome outcome, const char *format, ...) PRINTF_LIKE(3, 4);

/* Ends a run that has stopped gaining. Where rounding is the reason, `attainable` is a tolerance
 * that can be met, else 0. `cause`, or NULL, says what the method ran into and what to try. */
void result_end_stalled(Result *result, double attainable, Outcome outcome, const char *cause);

/* Sets the measures that follow from the history. */
void result_summarise(Result *result);

#endif
