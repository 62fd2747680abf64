#ifndef ITSOLVE_SOLVE_LIMITS_H
#define ITSOLVE_SOLVE_LIMITS_H

#include "solve/job.h"

/* Sets the outcome if the run was interrupted, or has reached a limit after so many seconds of
 * set-up and solve. */
void check_limits(const Controls *controls, double seconds, Result *result);

#endif
