#include "solve/engine.h"

#include "base/library.h"
#include "config.h"
#include "io/write.h"
#include "solve/solver.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

static Status load(Pool *pool, const Inputs *inputs, Notes *notes, Loaded *loaded)
{
    System *system;
    Solver *solver;
    TRY(ALLOCATE(pool, system, 1));
    TRY(ALLOCATE(pool, solver, 1));
    TRY(system_load(pool, inputs, notes, system));
    *solver = (Solver){.pool = pool, .system = system};
    *loaded = (Loaded){
        .name = system->name,
        .rhs_origin = system->rhs_origin,
        .rows = system->a.rows,
        .columns = system->a.columns,
        .entries = csr_entries(&system->a),
        .field = system->a.field,
        .right_hand_sides = system->b.columns,
        .has_exact = system->exact.columns > 0,
        .read_seconds = system->read_seconds,
        .state = solver,
    };
    return OK;
}

static Status run(const Loaded *loaded, const Plan *plan, const Job *job, Pool *pool,
                  Result *result)
{
    return solver_run(loaded->state, plan, job, pool, result);
}

static Status write_solutions(const Loaded *loaded, const Result *const *results, Index count,
                              const char *path, const char *comment)
{
    const Solver *solver = loaded->state;
    Dense *columns;
    TRY(ALLOCATE(solver->pool, columns, count));
    for (Index j = 0; j < count; j++)
        columns[j] = results[j]->x;
    return write_arrays(solver->pool, path, columns, count, comment);
}

const Engine native_engine = {"native", 1, load, run, write_solutions};

typedef struct {
    int rank, ranks;
} Launch;

static const EngineModule *module; /* once it is open */
static bool works_alone;

static int number_in_environment(const char *name)
{
    const char *text = getenv(name);
    char *end;
    const long number = text ? strtol(text, &end, 10) : -1;
    return number >= 0 && number <= INT_MAX && end != text && *end == '\0' ? (int)number : -1;
}

/* Slurm comes last, since mpirun may run inside one of its steps. A batch script itself has
 * SLURM_NTASKS, but is no step. */
static Launch find_launch(void)
{
    static const struct {
        const char *rank, *ranks;
    } launchers[] = {
        {"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"},
        {"PMI_RANK", "PMI_SIZE"},
        {"SLURM_PROCID", "SLURM_STEP_NUM_TASKS"},
    };
    for (size_t k = 0; k < COUNT_OF(launchers); k++) {
        const Launch launch = {number_in_environment(launchers[k].rank),
                               number_in_environment(launchers[k].ranks)};
        if (launch.rank >= 0 && launch.rank < launch.ranks)
            return launch;
    }
    return (Launch){0, 1};
}

/* Relative to the executable, so that an installed tree may be moved. */
static bool find_module(char path[PATH_MAX])
{
#ifdef HAVE_PETSC
    static const char *const places[] = {MODULE_WHEN_BUILT, MODULE_WHEN_INSTALLED};
    char folder[PATH_MAX];
    if (!realpath("/proc/self/exe", folder))
        folder[0] = '\0';
    char *slash = strrchr(folder, '/');
    if (slash)
        slash[1] = '\0';
    for (size_t k = 0; k < COUNT_OF(places); k++) {
        const char *base = places[k][0] == '/' ? "" : folder;
        if (snprintf(path, PATH_MAX, "%s%s", base, places[k]) < PATH_MAX && access(path, F_OK) == 0)
            return true;
    }
#endif
    path[0] = '\0';
    return false;
}

static Status load_module(const EngineModule **found)
{
    char path[PATH_MAX];
    void *library;
    if (!find_module(path))
        return fail(FAIL_USAGE, "this itsolve has no PETSc module; building one needs the package "
                                "libpetsc-real-dev");
    TRY(library_open(path, "libpetsc-real-dev", FAIL_USAGE, &library));
    TRY(library_function(library, "engine_module", FAIL_USAGE, found));
    if (strcmp((*found)->version, ITSOLVE_VERSION) != 0)
        return fail(FAIL_USAGE, "%s belongs to itsolve %s", path, (*found)->version);
    return OK;
}

static Status open_petsc(int ranks, const char *options, const Engine **engine)
{
    const EngineModule *found;
    const Status status = load_module(&found);
    if (status != OK && ranks > 1)
        return fail(status,
                    "cannot run on %d ranks: %s. Run it without the launcher, or give --engine "
                    "native to have each process solve by itself",
                    ranks, failure_message());
    TRY(status);
    module = found;
    return module->open(ranks, options, engine);
}

Status engine_open(const char *name, const char *petsc_options, const Engine **engine)
{
    const int ranks = find_launch().ranks;
    if (name ? strcasecmp(name, "petsc") == 0 : ranks > 1 || petsc_options)
        return open_petsc(ranks, petsc_options, engine);
    if (name && strcasecmp(name, "native") != 0)
        return fail(FAIL_USAGE, "unknown engine '%s'; there are native and petsc", name);
    if (petsc_options)
        return fail(FAIL_USAGE, "--petsc-options does not go with --engine native");
    works_alone = true;
    *engine = &native_engine;
    return OK;
}

bool engine_speaks(void)
{
    return works_alone || find_launch().rank == 0;
}

int engine_close(int exit_status)
{
    if (module)
        module->close(exit_status);
    /* At the first failure a launcher kills all ranks: let the one that speaks get there first. */
    if (exit_status != 0 && !engine_speaks())
        sleep(2);
    return exit_status;
}
