/* A linear map, known only by what it does to a vector. */
#ifndef ITSOLVE_KERNEL_OPERATOR_H
#define ITSOLVE_KERNEL_OPERATOR_H

#include "base/scalar.h"

/* Which map to apply. For M = M_left M_right, the halves are the inverses of those two. Any of the
 * three may be combined with APPLY_ADJOINT. */
typedef enum { APPLY_WHOLE = 0, APPLY_LEFT = 1, APPLY_RIGHT = 2, APPLY_ADJOINT = 4 } Application;

typedef struct {
    void (*apply)(void *state, Application how, const Scalar *x, Scalar *y);
    void *state;
} Operator;

/* y is never x. */
static inline void operator_apply(Operator op, Application how, const Scalar *x, Scalar *y)
{
    op.apply(op.state, how, x, y);
}

#endif
