/* Threads for a sweep over large blocks. The blocks are cut into runs wherever one does not depend
 * on the one before it: on a grid of lines, at each new plane. Threads take runs in turn and go
 * through each in the natural order, waiting for the neighbours in other runs. */
#ifndef ITSOLVE_PRECOND_LINES_PIPELINE_H
#define ITSOLVE_PRECOND_LINES_PIPELINE_H

#include "kernel/schedule.h"

typedef struct {
    Csr neighbours;
    Index runs;
    Index *run_start;
    _Atomic int64_t *done; /* for each block, in the sweep in hand */
} Pipeline;

/* `graph` couples blocks of `size` rows. */
Status pipeline_build(Pool *pool, const Csr *graph, Index size, Pipeline *pipeline);

typedef void BlockTask(void *context, Index block);

/* Calls the task for each block, after its neighbours that come earlier in this direction. */
void pipeline_run(const Pipeline *pipeline, Direction direction, BlockTask *task, void *context);

#endif
