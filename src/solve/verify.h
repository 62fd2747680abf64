/* The one place that decides success: on the user's own A and b, by plain loops that share nothing
 * with the transforms or the layouts. */
#ifndef ITSOLVE_SOLVE_VERIFY_H
#define ITSOLVE_SOLVE_VERIFY_H

#include "solve/job.h"
#include "sparse/system.h"

#define verify PER_FIELD(verify)
#define adjoint_product PER_FIELD(adjoint_product)

typedef struct {
    const Csr *a;
    const Scalar *b, *exact; /* exact may be NULL */
    const Controls *controls;
    double unit;  /* the power of two below A's largest entry, or 1 */
    Scalar *work; /* a column and a row, if there is an exact solution or A is rectangular */
} Verifier;

typedef struct {
    double residual;   /* |b - A x|, in the max norm if that was asked for, else the 2-norm */
    double residual_2; /* always in the 2-norm */
    double error;      /* the max norm of x - exact, or NaN */
    double judged;     /* `residual`, but in least squares that norm of A^H r / unit */
    double tested;     /* what the stopping test looks at: `judged`, or a norm of the error */
    double rounding;   /* a 2-norm of the residual that rounding x can cause */
} Verdict;

/* Also gives r = b - A x. A NULL x is zero. */
Verdict verify(const Verifier *verifier, const Scalar *x, Scalar *r);

/* y = A^H r / unit, or the same of the moduli of all entries. */
void adjoint_product(const Verifier *verifier, bool of_moduli, const Scalar *r, Scalar *y);

static inline bool is_least_squares(const Verifier *verifier)
{
    return verifier->a->rows != verifier->a->columns;
}

static inline bool tests_error(const Controls *controls)
{
    return controls->stop == STOP_ON_ERROR || controls->norm == NORM_ENERGY;
}

static inline bool has_converged(Verdict verdict, const Result *result)
{
    return verdict.tested <= result->target;
}

#endif
