/* The preconditioner M = (P + L) P^-1 (P + U), however its factors were found. */
#ifndef ITSOLVE_PRECOND_FACTORED_H
#define ITSOLVE_PRECOND_FACTORED_H

#include "kernel/triangular.h"
#include "precond/precond.h"

#define factored_setup PER_FIELD(factored_setup)

typedef struct {
    const Csr *f;             /* L and U; its diagonal is not read */
    const Scalar *pivot;      /* P, without a zero */
    const Schedule *schedule; /* of f, or NULL to have it built */
    Triangles triangles;      /* with only one, M = P + L or M = P + U */
    double gain;              /* multiplies M^-1; 0 stands for 1 */
} Factors;

/* Lays out the factors, which may be freed afterwards. M has an adjoint, and with both triangles
 * it has the halves M_left = (P + L) P^-1 |P|^1/2 and M_right = |P|^-1/2 (P + U). */
Status factored_setup(const PrecondInput *in, Factors factors, Precond *m);

#endif
