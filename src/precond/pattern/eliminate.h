/* Gaussian elimination on a given pattern: the one factorisation behind IC, ILU and their modified
 * and relaxed forms. */
#ifndef ITSOLVE_PRECOND_PATTERN_ELIMINATE_H
#define ITSOLVE_PRECOND_PATTERN_ELIMINATE_H

#include "precond/factored.h"

#define eliminate_on_pattern PER_FIELD(eliminate_on_pattern)

typedef struct {
    const char *name;   /* for messages */
    const Csr *pattern; /* holds the entries of A; the diagonal always counts as in it */
    double omega;       /* the share of the dropped fill that goes to the diagonal */
    double shift;       /* the diagonal starts from (1 + shift) a_ii */
    bool grow_shift;    /* after a failed pivot, try again with more and warn; else FAIL_METHOD */
    bool definite;      /* all pivots must have the sign of most of the diagonal, as in Cholesky */
} Elimination;

/* Gives M = (P + L) P^-1 (P + U). The schedule lives in in->pool, the rest in `scratch`. */
Status eliminate_on_pattern(const PrecondInput *in, Elimination how, Pool *scratch,
                            Factors *factors);

#endif
