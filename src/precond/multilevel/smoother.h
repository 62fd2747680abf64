/* The smoothing on one level. What is done after the coarse correction is the transpose of what is
 * done before it, so a Hermitian A gives a Hermitian cycle. */
#ifndef ITSOLVE_PRECOND_MULTILEVEL_SMOOTHER_H
#define ITSOLVE_PRECOND_MULTILEVEL_SMOOTHER_H

#include "kernel/triangular.h"
#include "precond/precond.h"

#define smoother_build PER_FIELD(smoother_build)
#define smoother_before PER_FIELD(smoother_before)
#define smoother_after PER_FIELD(smoother_after)
#define smoother_multiply PER_FIELD(smoother_multiply)

enum { MAX_SWEEPS = 8 };

typedef struct {
    const struct SmootherKind *kind;
    const char *name;
    Index n;
    Numbering numbering; /* of its vectors */
    int sweeps;
    Offset entries;      /* stored beside those of A */
    const Layout *a;     /* NULL for Gauss-Seidel, which has A in `triangles` */
    const Layout *exact; /* on the finest level, A in full precision if `a` is set */
    Triangular triangles;
    Scalar *weight[MAX_SWEEPS]; /* Jacobi, Chebyshev: the diagonal matrix of each sweep */
    Operator inverse;           /* another preconditioner, and how to apply it */
    Application how;
    Scalar *spare, *correction;
} Smoother;

typedef struct {
    PrecondInput in;        /* with the level's matrix; `adjoint` asks for the smoother of A^H */
    const Spec *spec;       /* has the keys smoother, sweeps, omega and precision */
    const Scalar *diagonal; /* of A */
    bool finest;
    bool large; /* the finest level is */
} SmootherInput;

Status smoother_build(const SmootherInput *input, Smoother *s);

/* Smooths x for A x = b. Gives b - A x, which lasts until the next call. */
const Scalar *smoother_before(const Smoother *s, const Scalar *b, Scalar *x, bool from_zero);

/* Adds P e to x, unless P is NULL, and smooths it. */
void smoother_after(const Smoother *s, const Layout *p, const Scalar *e, const Scalar *b,
                    Scalar *x);

/* y = A x, for the x that smoother_after has just given. */
void smoother_multiply(const Smoother *s, const Scalar *x, Scalar *y);

#endif
