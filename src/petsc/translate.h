/* From our names to PETSc's options. */
#ifndef ITSOLVE_PETSC_TRANSLATE_H
#define ITSOLVE_PETSC_TRANSLATE_H

#include "petsc/distributed.h"

enum { MAX_OPTIONS = 24, OPTION_TEXT = 64 };

typedef struct {
    Plan plan;  /* what will run, which --petsc-options can change */
    Spec local; /* our preconditioner for each subdomain, or all zero */
    struct {
        char name[OPTION_TEXT], value[OPTION_TEXT];
    } option[MAX_OPTIONS];
    int options;
    int stride;         /* what PETSc counts for one of our iterations */
    bool inexact_norm;  /* the accelerator's norm is not that of b - A x, whatever PETSc calls it */
    bool hides_iterate; /* KSPBuildSolution does not give the latest */
} Translation;

/* Refuses --reduce, --then, --plus and --inner. On one rank. */
Status refuse_compositions(const Plan *plan);

/* Where PETSc's options name a type of their own, puts that in the plan. */
Status adopt_petsc_types(Plan *plan);

/* For a complete plan. What has no counterpart is FAIL_USAGE. */
Status translate(const Distributed *system, const Plan *plan, Translation *translation);

/* After a factorisation has run out of memory: gives it more, if that was only an estimate. */
bool translation_add_room(Translation *translation);

#endif
