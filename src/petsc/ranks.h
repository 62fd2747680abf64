/* What the ranks do together. The rule of this folder: a function that gives a Status gives the
 * same one on every rank, so that TRY never leaves a rank waiting. A step that can fail on one rank
 * alone says so, and its caller passes the Status through ranks_agree. */
#ifndef ITSOLVE_PETSC_RANKS_H
#define ITSOLVE_PETSC_RANKS_H

#include "base/notes.h"

/* PETSc's names for two norms are also those of solve/job.h, whose we keep. */
#define NORM_2 PETSC_NORM_2
#include <petscksp.h>
#undef NORM_2
#undef NORM_MAX

/* After PetscInitialize. */
Status ranks_begin(void);

MPI_Comm ranks_world(void); /* for messages of our own */
int ranks_count(void);
int ranks_self(void);

/* The lowest rank on which `condition` holds, or -1. */
int ranks_first(bool condition);

/* The failure of the lowest rank that has one, with its message. */
Status ranks_share_failure(Status own);

/* The same, in a form that shows an analyser that a failure stays one. */
static inline Status ranks_agree(Status own)
{
    const Status shared = ranks_share_failure(own);
    return shared != OK ? shared : own;
}

void ranks_broadcast(int root, void *bytes, size_t size);

/* Gives every rank a copy of the root's text, which may be NULL. */
Status ranks_broadcast_text(Pool *pool, int root, const char **text);

/* Adds the root's `found`, each after `prefix`, to the notes of every rank. */
Status ranks_broadcast_notes(int root, const Notes *found, const char *prefix, Notes *notes);

int64_t ranks_sum(int64_t own);
int64_t ranks_sum_before(int64_t own); /* over the lower ranks */
double ranks_max(double own);          /* NaN counts as infinity */
double ranks_hypot(double own);        /* the root of the sum of squares, without overflow */

/* For a call that every rank makes. An error becomes FAIL_MEMORY or `kind` if all ranks meet one.
 * If only some do, the others are stuck inside PETSc: the message is printed, and MPI ends all. */
#define TRY_PETSC_AS(kind, call)                                                                   \
    do {                                                                                           \
        const PetscErrorCode code_ = (call);                                                       \
        if (code_ != 0)                                                                            \
            return ranks_petsc_failed(code_) ? FAIL_MEMORY : (kind);                               \
    } while (0)
#define TRY_PETSC(call) TRY_PETSC_AS(FAIL_METHOD, call)

/* Gives whether the cause is a want of memory. */
bool ranks_petsc_failed(PetscErrorCode code);

#endif
