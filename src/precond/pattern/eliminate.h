/* Gaussian elimination on a given pattern: the one factorisation behind IC, ILU and their modified
 * and relaxed forms. */
#ifndef ITSOLVE_PRECOND_PATTERN_ELIMINATE_H
#define ITSOLVE_PRECOND_PATTERN_ELIMINATE_H

#include "precond/factored.h"
#include "precond/pattern/pivots.h"

#define eliminate_on_pattern PER_FIELD(eliminate_on_pattern)

typedef struct {
    const Csr *pattern; /* holds the entries of A; the diagonal always counts as in it */
    double omega;       /* the share of the dropped fill that goes to the diagonal */
    Pivoting *pivoting;
} Elimination;

/* Gives M = (P + L) P^-1 (P + U). The schedule lives in in->pool, the rest in `scratch`. */
Status eliminate_on_pattern(const PrecondInput *in, Elimination how, Pool *scratch,
                            Factors *factors);

#endif
