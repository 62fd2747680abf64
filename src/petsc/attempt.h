/* As solve/solver.h, for a system on many ranks. Every rank keeps the same result, but for its
 * times and its rows of x; only the first has an observer. */
#ifndef ITSOLVE_PETSC_ATTEMPT_H
#define ITSOLVE_PETSC_ATTEMPT_H

#include "petsc/translate.h"

/* As solver_run, for the plan of a result that has begun. */
Status distributed_run(Distributed *system, const Job *job, Result *result);

/* As solver_attempt. */
Status distributed_attempt(Distributed *system, const Translation *translation, const Job *job,
                           Result *result);

#endif
