/* K = (P + L) P^-1 (P + U), with P diagonal and L, U strictly triangular, laid out for solves. This
 * one form holds the incomplete factorisations, Gauss-Seidel, SOR, SSOR and the smoothers. Its
 * vectors are in the schedule's numbering, and an output may be the input. */
#ifndef ITSOLVE_KERNEL_TRIANGULAR_H
#define ITSOLVE_KERNEL_TRIANGULAR_H

#include "kernel/layout.h"

#define triangular_build PER_FIELD(triangular_build)
#define triangular_forward PER_FIELD(triangular_forward)
#define triangular_backward PER_FIELD(triangular_backward)
#define triangular_backward_unit PER_FIELD(triangular_backward_unit)

typedef struct {
    const Schedule *schedule;
    const Layout *lower, *upper;
    Scalar *inverse_pivot;
} Triangular;

typedef enum { TRIANGLE_LOWER = 1, TRIANGLE_UPPER = 2, TRIANGLE_BOTH = 3 } Triangles;

/* Takes L and U from `f`, and P from `pivot`, which is in f's numbering and has no zero. */
Status triangular_build(Pool *pool, const Csr *f, const Scalar *pivot, const Schedule *schedule,
                        Triangles triangles, Precision precision, Triangular *k);

/* z = (P + L)^-1 r */
void triangular_forward(const Triangular *k, const Scalar *r, Scalar *z);

/* z = (P + U)^-1 r */
void triangular_backward(const Triangular *k, const Scalar *r, Scalar *z);

/* z = (P + U)^-1 P y: after triangular_forward, this completes K^-1. */
void triangular_backward_unit(const Triangular *k, const Scalar *y, Scalar *z);

#endif
