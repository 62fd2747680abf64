/* Failed pivots: how a factorisation notices them, and tries again with a shifted diagonal. */
#ifndef ITSOLVE_PRECOND_PATTERN_PIVOTS_H
#define ITSOLVE_PRECOND_PATTERN_PIVOTS_H

#include "precond/precond.h"

#define prevailing_sign PER_FIELD(prevailing_sign)
#define pivoting_for PER_FIELD(pivoting_for)
#define pivoting_shift_unit PER_FIELD(pivoting_shift_unit)
#define pivoting_record PER_FIELD(pivoting_record)
#define factorise_with_shifts PER_FIELD(factorise_with_shifts)

enum { PIVOT_IS_ZERO, PIVOT_HAS_WRONG_SIGN, PIVOT_OVERFLOWS, PIVOT_FAULTS };

typedef struct {
    const char *name; /* for messages */
    const Csr *a;
    double shift;    /* the diagonal starts from (1 + shift) a_ii */
    bool grow_shift; /* after a failed pivot, try again with more and warn; else FAIL_METHOD */
    double sign;     /* that every pivot must have, as in Cholesky; or 0 */
    _Atomic Offset first_fault; /* its row times PIVOT_FAULTS, plus its kind */
} Pivoting;

#define PARAM_SHIFT                                                                                \
    {                                                                                              \
        "shift", PARAM_REAL, "auto", 0, INFINITY, "auto",                                          \
            "factorise A + shift diag(A); auto grows it from 0 until the pivots are sound"         \
    }

/* 1 or -1: the sign of most of the diagonal. */
double prevailing_sign(const Csr *a);

/* Reads the key `shift`. On a Hermitian matrix the pivots must have one sign if the method is a
 * Cholesky factorisation, or adapts to an accelerator that needs a definite M. */
Pivoting pivoting_for(const PrecondInput *in, const Spec *spec);

/* What a shift of 1 adds to the diagonal. A zero there borrows its size from the row. */
Scalar pivoting_shift_unit(const Pivoting *pivoting, Index i, Scalar diagonal);

static inline Scalar pivoting_shifted(const Pivoting *pivoting, Index i, Scalar diagonal)
{
    const double shift = pivoting->shift;
    return shift == 0 ? diagonal : diagonal + shift * pivoting_shift_unit(pivoting, i, diagonal);
}

static inline bool pivoting_failed_before(const Pivoting *pivoting, Index i)
{
    return atomic_load_explicit(&pivoting->first_fault, memory_order_relaxed) <
           (Offset)i * PIVOT_FAULTS;
}

void pivoting_record(Pivoting *pivoting, Index i, Scalar pivot);

/* Gives the pivot to use in row i, and records it if it is unsound: of the wrong sign, or lost in
 * rounding beside the diagonal entry from which it came. Threads may share `pivoting`. */
static inline Scalar pivoting_check(Pivoting *pivoting, Index i, Scalar pivot, Scalar diagonal)
{
    const double sign = pivoting->sign;
    const double margin = sign != 0 ? sign * scalar_real(pivot) : scalar_abs(pivot);
    if (!(margin > 64 * DBL_EPSILON * scalar_abs(diagonal) && margin >= DBL_MIN &&
          margin <= DBL_MAX))
        pivoting_record(pivoting, i, pivot);
    return sign != 0 ? scalar_real(pivot) : pivot;
}

/* Calls factorise(context) until it records no fault. A row must depend only on lower ones, so that
 * the lowest to fail is the same for any team. */
Status factorise_with_shifts(Pivoting *pivoting, Notes *notes, void (*factorise)(void *context),
                             void *context);

#endif
