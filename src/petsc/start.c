#include "petsc/start.h"

#include "base/random.h"
#include "petsc/ranks.h"

#include <stdio.h>
#include <stdlib.h>

Status petsc_start(int launched_ranks)
{
    /* The ranks fill the cores, and the partitioner would start a thread on each in every rank. */
    if (setenv("SCOTCH_PTHREAD_NUMBER", "1", 0) != 0)
        return fail(FAIL_MEMORY, "out of memory");
    if (PetscOptionsSetValue(NULL, "-no_signal_handler", NULL) != 0 ||
        PetscInitializeNoArguments() != 0)
        return fail(FAIL_USAGE, "PETSc could not start");
    /* Standard output is for results, so PETSc's monitors and views go to standard error. */
    PETSC_STDOUT = stderr;
    TRY(ranks_begin());
    if (ranks_count() >= launched_ranks)
        return OK;
    PetscFinalize();
    return fail(FAIL_USAGE,
                "%d processes were launched, but MPI joined only %d: use the launcher of the MPI "
                "that PETSc was built with (under Slurm, try srun --mpi=pmix)",
                launched_ranks, ranks_count());
}

/* Of the arguments after the program's name; 0 where the system does not show them. */
static uint64_t hash_of_command(void)
{
    FILE *file = fopen("/proc/self/cmdline", "r");
    if (!file)
        return 0;
    uint64_t hash = 0;
    bool past_name = false;
    for (int c; (c = getc(file)) != EOF; past_name |= c == '\0')
        hash = past_name ? random_bits(hash, (uint64_t)c) : 0;
    fclose(file);
    return hash;
}

Status petsc_accept_command(const char *options)
{
    const uint64_t own = hash_of_command();
    uint64_t first = own;
    ranks_broadcast(0, &first, sizeof first);
    if (ranks_first(own != first) >= 0)
        return fail(FAIL_USAGE, "the ranks were given different commands; to have each solve a "
                                "system of its own, give --engine native");
    if (!options)
        return OK;
    PetscBool logs;
    TRY_PETSC_AS(FAIL_USAGE, PetscOptionsInsertString(NULL, options));
    TRY_PETSC(PetscOptionsHasName(NULL, NULL, "-log_view", &logs));
    if (logs)
        TRY_PETSC(PetscLogDefaultBegin());
    return OK;
}
