/* Starting PETSc and MPI inside a process that has its own options, signals and output. */
#ifndef ITSOLVE_PETSC_START_H
#define ITSOLVE_PETSC_START_H

#include "base/status.h"

/* After a failure nothing is left to finalise. */
Status petsc_start(int launched_ranks);

/* Refuses ranks that were given different commands, and options that PETSc cannot read. */
Status petsc_accept_command(const char *options);

#endif
