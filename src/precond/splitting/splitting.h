/* The classical splittings of A = L + D + U, where D is the diagonal or the diagonal blocks. */
#ifndef ITSOLVE_PRECOND_SPLITTING_SPLITTING_H
#define ITSOLVE_PRECOND_SPLITTING_SPLITTING_H

#include "precond/precond.h"

#define splitting_by_points PER_FIELD(splitting_by_points)
#define splitting_by_blocks PER_FIELD(splitting_by_blocks)
#define splitting_best_omega PER_FIELD(splitting_best_omega)

typedef enum {
    SPLIT_JACOBI, /* M = D / omega */
    SPLIT_SOR,    /* M = D / omega + L */
    SPLIT_SSOR,   /* M = (D / omega + L) (D / omega)^-1 (D / omega + U) / (2 - omega) */
} SplittingKind;

typedef struct {
    SplittingKind kind;
    Index block; /* consecutive unknowns in a block of D */
    double omega;
} Splitting;

static inline double splitting_gain(Splitting splitting)
{
    return splitting.kind == SPLIT_SSOR ? 2 - splitting.omega : 1;
}

Status splitting_by_points(const PrecondInput *in, Splitting splitting, Precond *m);
Status splitting_by_blocks(const PrecondInput *in, Splitting splitting, Precond *m);

/* The omega that theory recommends, from an estimate of the spectrum of D^-1 A; or 1, with a
 * warning, where it has none. `jacobi` is M = D. */
Status splitting_best_omega(const PrecondInput *in, SplittingKind kind, const Precond *jacobi,
                            double *omega);

#endif
