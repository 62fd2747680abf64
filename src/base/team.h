/* Threads. One OpenMP region holds a team, and loops hand it pieces of work. The pieces depend on
 * the loop alone, never on the team, so results have the same bits on any number of threads. */
#ifndef ITSOLVE_BASE_TEAM_H
#define ITSOLVE_BASE_TEAM_H

#include "base/status.h"

#include <stdatomic.h>

enum { TEAM_MAX = 1024 };

/* OMP_NUM_THREADS, else the usable cores. */
int team_default_size(void);

/* How many of `threads` pay on a job that passes over so many matrix entries at a time. */
int team_size_for(int threads, Offset entries);

/* Calls body(context) on this thread, with threads - 1 more standing by for its loops. Inside
 * another team_run it keeps that team. */
Status team_run(int threads, Status (*body)(void *context), void *context);

/* The threads that a loop started here would have: 1 outside team_run and inside a piece. */
int team_size(void);

/* Items begin <= i < end of a loop. */
typedef struct {
    int64_t begin, end;
    int64_t index; /* begin / grain: where to put a partial result */
    int member;    /* below team_size(): which workspace to use. No result may depend on it */
} Piece;

typedef void PieceTask(void *context, Piece piece);
typedef Status FallibleTask(void *context, Piece piece);

/* Cuts 0..count into pieces of `grain` items and runs them in any order. A piece should take some
 * microseconds at least. */
void parallel_for(int64_t count, int64_t grain, PieceTask *task, void *context);

/* As parallel_for, but gives the failure of the first piece that fails. */
Status parallel_try(int64_t count, int64_t grain, FallibleTask *task, void *context);

/* Starts pieces of one item in ascending order, so that each may wait for those before it. */
void parallel_pipeline(int64_t count, PieceTask *task, void *context);

/* Waits until *counter >= wanted, and gives its value. What was written before the counter's
 * releasing store is then visible. */
int64_t team_await(const _Atomic int64_t *counter, int64_t wanted);

/* A reduction keeps one partial result a piece, on the stack, and adds them up in order. */
enum { MAX_PIECES = 1024 };

/* The least multiple of `grain` that cuts `count` into at most MAX_PIECES. */
static inline int64_t reduction_grain(int64_t count, int64_t grain)
{
    return grain * MAX(1, divide_up(count, grain * MAX_PIECES));
}

#endif
