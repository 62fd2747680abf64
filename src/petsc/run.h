/* The state of one attempt. As in solve/run.h it is a series of passes: each is one KSPSolve from
 * zero for the true residual of x, in units of a power of two. */
#ifndef ITSOLVE_PETSC_RUN_H
#define ITSOLVE_PETSC_RUN_H

#include "petsc/judge.h"
#include "petsc/setup.h"

typedef struct {
    const Job *job;
    Result *result;
    Pool *pool;
    Judge judge;
    Setup *setup;
    Status status;  /* a failure of the program inside the stopping test */
    double started; /* the clock's reading, less the result's solve_seconds then */

    Verdict verdict; /* of result->x */
    double *r;       /* its residual */
    double *trial, *trial_r;
    Vec rhs, correction, formed;
    bool norm_is_exact;
    bool broke_down; /* PETSc itself ended the last pass */

    /* Of the pass. */
    double unit;
    PetscInt recorded; /* PETSc's count of steps at the last row; -1 before the pass's first call */
    double first;      /* PETSc's norm then */
    double ratio;      /* the tested quantity, for each unit of PETSc's norm */
    double checked;    /* PETSc's norm when the ratio was last measured */
    double missed;     /* the tested quantity when a promised success last proved false */
} Passes;

/* For KSPSetConvergenceTest. A limit sets the result's outcome; success is left to the judge. */
PetscErrorCode passes_test(KSP ksp, PetscInt steps, PetscReal norm, KSPConvergedReason *reason,
                           void *passes);

Status passes_add_row(Passes *run, double residual, double error);

/* Puts x + the correction that y stands for in `trial`. */
Status passes_form_trial(const Passes *run, Vec y);

/* Sets the outcome on all ranks if any has reached a limit or was interrupted. */
void passes_check_limits(const Passes *run);

#endif
