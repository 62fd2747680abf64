/* A KSP for a plan, with its preconditioner built. */
#ifndef ITSOLVE_PETSC_SETUP_H
#define ITSOLVE_PETSC_SETUP_H

#include "petsc/translate.h"

typedef struct Setup {
    Pool *pool;
    Translation translation;
    Mat a;
    KSP ksp;
    int64_t products; /* with A, by the accelerator */
    Notes notes;
    Offset entries; /* of the preconditioner, or -1 if PETSc does not say */
    double seconds;
} Setup;

/* Sets up the plan, or finds it set up. FAIL_METHOD means that it cannot work on this matrix. */
Status setup_find(Distributed *system, const Translation *translation, Setup **setup);

/* Gives each block of the set-up's PCASM or PCBJACOBI our own preconditioner. */
Status subdomains_set_up(const Distributed *system, Setup *setup);

#endif
