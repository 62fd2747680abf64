/* A sweep of a method's own, threaded by a schedule. */
#ifndef ITSOLVE_KERNEL_EACH_ROW_H
#define ITSOLVE_KERNEL_EACH_ROW_H

#include "kernel/schedule.h"

typedef void EachRowTask(void *context, Index i);

typedef struct {
    const Schedule *schedule;
    Direction direction;
    EachRowTask *task;
    void *context;
} EachRow;

static inline void each_row_of_slices(void *context, Index first, Index end, int member)
{
    (void)member;
    const EachRow run = *(const EachRow *)context;
    const Index low = run.schedule->slice_start[first], high = run.schedule->slice_start[end];
    for (Index k = low; k < high; k++) {
        const Index turn = run.direction == FORWARD ? k : high - 1 - (k - low);
        run.task(run.context, numbering_row(run.schedule->numbering, turn));
    }
}

/* Calls task(context, i) for each row i of the pattern, after all the rows that it depends on. */
static inline void schedule_each_row(const Schedule *schedule, Direction direction,
                                     EachRowTask *task, void *context)
{
    schedule_run(schedule, direction, each_row_of_slices,
                 &(EachRow){schedule, direction, task, context});
}

#endif
