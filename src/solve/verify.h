/* The one place that decides success: on the user's own A and b, by plain loops that share nothing
 * with the transforms or the layouts. */
#ifndef ITSOLVE_SOLVE_VERIFY_H
#define ITSOLVE_SOLVE_VERIFY_H

#include "solve/job.h"
#include "sparse/system.h"

#define verify PER_FIELD(verify)

typedef struct {
    const Csr *a;
    const Scalar *b, *exact; /* exact may be NULL */
    const Controls *controls;
    Scalar *work; /* two vectors, if there is an exact solution */
} Verifier;

typedef struct {
    double residual;   /* |b - A x|, in the max norm if that was asked for, else the 2-norm */
    double residual_2; /* always in the 2-norm */
    double error;      /* the max norm of x - exact, or NaN */
    double tested;     /* what the stopping test looks at */
    double rounding;   /* a 2-norm of the residual that rounding x can cause */
} Verdict;

/* Also gives r = b - A x. A NULL x is zero. */
Verdict verify(const Verifier *verifier, const Scalar *x, Scalar *r);

static inline bool has_converged(Verdict verdict, const Result *result)
{
    return verdict.tested <= result->target;
}

#endif
