/* The order in which a triangular sweep takes its rows.
 *
 * Row i must follow each j < i with an entry at (i, j) or (j, i). Its level is one more than the
 * highest of theirs, so the rows of a level are independent and fill SIMD lanes. The rows are cut
 * into chunks, and each chunk is numbered by level. Threads take chunks in turn, each a level
 * behind the one before. Every row sees the same operands as in the natural order: the mathematics
 * does not change, and nothing here depends on the number of threads. */
#ifndef ITSOLVE_KERNEL_SCHEDULE_H
#define ITSOLVE_KERNEL_SCHEDULE_H

#include "sparse/csr.h"

enum { LANES = 8 };

typedef enum { FORWARD = 1, BACKWARD = -1 } Direction;

/* An internal numbering of unknowns. Both arrays are NULL in the natural one. */
typedef struct {
    const Index *row_at;   /* the matrix's row that has internal number k */
    const Index *position; /* the internal number of row i */
} Numbering;

static inline Index numbering_row(Numbering numbering, Index k)
{
    return numbering.row_at ? numbering.row_at[k] : k;
}

static inline Index numbering_position(Numbering numbering, Index i)
{
    return numbering.position ? numbering.position[i] : i;
}

typedef struct {
    Index rows;
    Numbering numbering;
    Index slices;
    Index
        *slice_start; /* slice s has the internal numbers slice_start[s] <= k < slice_start[s+1] */
    Index chunks;
    struct Chunk *chunk;
    struct Step *step;
} Schedule;

/* Serves any matrix whose entries lie in this pattern or its transpose. */
Status schedule_build(Pool *pool, const Csr *pattern, const Schedule **schedule);

/* Takes the slices first <= s < end, and the rows within each, in the direction of the run. */
typedef void SliceTask(void *context, Index first, Index end, int member);

/* Hands out every slice, each after all that it depends on. */
void schedule_run(const Schedule *schedule, Direction direction, SliceTask *task, void *context);

#endif
