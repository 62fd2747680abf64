/* Follows the history of one plan, and tells early whether it will arrive. */
#ifndef ITSOLVE_SOLVE_AUTO_WATCH_H
#define ITSOLVE_SOLVE_AUTO_WATCH_H

#include "solve/job.h"

typedef struct {
    const Controls *controls;
    int64_t first_row; /* of the history: where this plan begins */
    int64_t patience;  /* the iterations that it is worth */
    int64_t deadline;  /* it must end after so many, to leave some for other plans */
    double forecast;   /* the iterations that it still needed when it was given up, or 0 */
} Watch;

/* Job.give_up, on a Watch. */
bool watch_gives_up(void *context, const Result *result);

#endif
