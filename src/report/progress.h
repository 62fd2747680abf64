/* One line on stderr that says what a long step is doing. It appears only at a terminal, and only
 * once the step has lasted long enough to be wondered about. */
#ifndef ITSOLVE_REPORT_PROGRESS_H
#define ITSOLVE_REPORT_PROGRESS_H

#include "solve/job.h"

/* Starts the thread that draws the line, if stderr is a terminal. It ends with the pool. Without
 * it the other functions do nothing. */
void progress_start(Pool *pool);

bool progress_is_on(void);

/* Begins a step. The line is this text, then the time that the step has taken. */
void progress_step(const char *format, ...) PRINTF_LIKE(1, 2);

/* These add how far the step has come, and the time left. The first suits Inputs.progress. */
void progress_reading(void *context, const char *path, int64_t bytes, int64_t total);
void progress_iterating(const Result *result, const Controls *controls);

/* Erases the line and ends the step. Call it before printing to the terminal. */
void progress_clear(void);

#endif
