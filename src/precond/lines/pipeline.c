#include "precond/lines/pipeline.h"

#include "base/team.h"
#include "sparse/graph.h"

enum { LEAST_RUN_ROWS = 2048 };

Status pipeline_build(Pool *pool, const Csr *graph, Index size, Pipeline *pipeline)
{
    const Index blocks = graph->rows;
    Pipeline p = {.runs = 1};
    TRY(graph_of(pool, graph, &p.neighbours));
    TRY(ALLOCATE(pool, p.run_start, (Offset)blocks + 1));
    TRY(ALLOCATE(pool, p.done, blocks));
    p.run_start[0] = 0;
    for (Index b = 1; b < blocks; b++)
        if ((b - p.run_start[p.runs - 1]) * size >= LEAST_RUN_ROWS &&
            csr_find(&p.neighbours, b, b - 1) < 0)
            p.run_start[p.runs++] = b;
    p.run_start[p.runs] = blocks;
    *pipeline = p;
    return OK;
}

typedef struct {
    const Pipeline *pipeline;
    Direction direction;
    BlockTask *task;
    void *context;
} Sweep;

static void take_run(void *context, Piece piece)
{
    const Sweep sweep = *(const Sweep *)context;
    const Pipeline p = *sweep.pipeline;
    const bool forward = sweep.direction == FORWARD;
    const Offset run = forward ? piece.index : p.runs - 1 - piece.index;
    const Index first = p.run_start[run], end = p.run_start[run + 1];
    for (Index b = forward ? first : end - 1; b >= first && b < end; b += sweep.direction) {
        for (Offset k = p.neighbours.start[b]; k < p.neighbours.start[b + 1]; k++) {
            const Index other = p.neighbours.column[k];
            if (forward ? other < first : other >= end)
                team_await(&p.done[other], 1);
        }
        sweep.task(sweep.context, b);
        atomic_store_explicit(&p.done[b], 1, memory_order_release);
    }
}

void pipeline_run(const Pipeline *pipeline, Direction direction, BlockTask *task, void *context)
{
    for (Index b = 0; b < pipeline->neighbours.rows; b++)
        atomic_store_explicit(&pipeline->done[b], 0, memory_order_relaxed);
    parallel_pipeline(pipeline->runs, take_run, &(Sweep){pipeline, direction, task, context});
}
