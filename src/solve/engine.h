/* Who does the work behind the command line: the threads of this process, or PETSc on many. */
#ifndef ITSOLVE_SOLVE_ENGINE_H
#define ITSOLVE_SOLVE_ENGINE_H

#include "io/load.h"
#include "solve/job.h"

/* A system that an engine holds. The writers need no more of it than this. */
typedef struct {
    const char *name, *rhs_origin;
    int64_t rows, columns, entries;
    Field field;
    Index right_hand_sides;
    double read_seconds;
    void *state;
} Loaded;

typedef struct {
    /* Reads the files. Everything lives in `pool`. */
    Status (*load)(Pool *pool, const Inputs *inputs, Notes *notes, Loaded *loaded);

    /* As solver_run. */
    Status (*run)(const Loaded *loaded, const Plan *plan, const Job *job, Pool *pool,
                  Result *result);

    /* Writes the x of each result as one column of a Matrix Market array. */
    Status (*write)(const Loaded *loaded, const Result *const *results, Index count,
                    const char *path, const char *comment);
} Engine;

extern const Engine native_engine;

#endif
