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
    bool has_exact;
    double read_seconds;
    void *state;
} Loaded;

typedef struct {
    const char *name; /* as --engine spells it */
    int ranks;

    /* Reads the files. Everything lives in `pool`. */
    Status (*load)(Pool *pool, const Inputs *inputs, Notes *notes, Loaded *loaded);

    /* As solver_run. On several ranks, result->x has only some rows: leave it to `write`. */
    Status (*run)(const Loaded *loaded, const Plan *plan, const Job *job, Pool *pool,
                  Result *result);

    /* Writes the x of each result as one column of a Matrix Market array. */
    Status (*write)(const Loaded *loaded, const Result *const *results, Index count,
                    const char *path, const char *comment);
} Engine;

extern const Engine native_engine;

/* Picks the engine from --engine and --petsc-options, each NULL if absent, and from the launch.
 *
 * Under PETSc only the first rank returns OK and runs the command. The others serve its calls from
 * in here, and exit when it calls engine_close. So the caller need not know of ranks, and whatever
 * ends the first ends them all. Signal handlers must be in place before. */
Status engine_open(const char *name, const char *petsc_options, const Engine **engine);

/* Whether this process is to print a failure. Of the ranks that one launcher started, only the
 * first is, unless --engine native has made each a solver of its own. */
bool engine_speaks(void);

/* The last call of every command, after its output is flushed. Gives `exit_status`. */
int engine_close(int exit_status);

/* What the PETSc module exports, under the name `engine_module`. */
typedef struct {
    const char *version; /* of itsolve: the module shares its structures */
    Status (*open)(int launched_ranks, const char *options, const Engine **engine);
    void (*close)(int exit_status);
} EngineModule;

#endif
