#include "solve/auto/watch.h"

/* Krylov methods start slowly and speed up, so a plan runs for a fifth of its patience unjudged,
 * and an early forecast must be several times too long. */
enum { GRACE = 5, OVERTIME = 3, LEAST_ITERATIONS = 4, LOOKS = 32 };

static double least_residual(const HistoryRow *row, int64_t first, int64_t end)
{
    double least = INFINITY;
    for (int64_t k = first; k < end; k++)
        least = fmin(least, row[k].relative_residual);
    return least;
}

/* From the rate between the second and the last quarter. Their least residuals stand for them,
 * since that of most methods rises and falls. */
static double iterations_needed(const HistoryRow *row, int64_t count, double goal)
{
    const double before = least_residual(row, count / 4, count / 2);
    const double now = least_residual(row, count - (count / 2 - count / 4), count);
    return now < before ? log(now / goal) / log(before / now) * (double)count / 2 : INFINITY;
}

bool watch_gives_up(void *context, const Result *result)
{
    Watch *watch = context;
    const int64_t count = result->history_rows - watch->first_row;
    if (count < MAX(LEAST_ITERATIONS, watch->patience / GRACE) ||
        count % (1 + watch->patience / LOOKS) != 0)
        return false;
    const Controls *controls = watch->controls;
    const double goal = fmax(fmax(controls->tol, controls->atol / result->reference), DBL_EPSILON);
    const double needed = iterations_needed(result->history + watch->first_row, count, goal);
    const double patience = (double)watch->patience;
    /* Under a low limit there is nothing to gain from leaving early. */
    const bool late = count >= OVERTIME * watch->patience ||
                      (count >= watch->deadline && count > watch->patience / 2 &&
                       needed > (double)(controls->max_iterations - result->iterations));
    if (needed <= 0.7 * patience * patience / (double)count && !late)
        return false;
    watch->forecast = fmax(needed, 1);
    return true;
}
