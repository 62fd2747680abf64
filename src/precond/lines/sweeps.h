/* K = (G + L) G^-1 (G + U), with G block diagonal and L, U the couplings between its blocks. This
 * one form holds the factorisations by line and by plane, and the splittings with large blocks. A
 * block is solved as a whole, so threads share only blocks that do not wait for each other. */
#ifndef ITSOLVE_PRECOND_LINES_SWEEPS_H
#define ITSOLVE_PRECOND_LINES_SWEEPS_H

#include "precond/lines/band.h"
#include "precond/lines/lines.h"
#include "precond/lines/pipeline.h"

#define sweeps_begin PER_FIELD(sweeps_begin)
#define sweeps_solve_row_sums PER_FIELD(sweeps_solve_row_sums)
#define sweeps_adjoint PER_FIELD(sweeps_adjoint)
#define sweeps_setup PER_FIELD(sweeps_setup)

typedef struct Sweeps {
    Index rows, size;
    Csr lower, upper; /* either may be all zero, for none */
    Pipeline pipeline;
    Scalar *work;
    /* G is one of these three. */
    Lines lines;
    Band band;
    const struct Sweeps *inner; /* its K has these blocks as its independent parts */
} Sweeps;

/* Takes L and U, if they are wanted, from A. G is left to the caller. */
Status sweeps_begin(Pool *pool, const Csr *a, Index size, bool lower, bool upper, Sweeps *k);

/* w = G^-1 U e on the block that starts at row `first`, with e all ones. */
void sweeps_solve_row_sums(const Sweeps *k, Index first, Scalar *w);

/* Entry i of C x, where x[0] belongs to row `origin`. */
static inline Scalar coupling_times(const Csr *c, Index i, const Scalar *x, Index origin)
{
    Scalar sum = 0;
    for (Offset k = c->start[i]; k < c->start[i + 1]; k++)
        sum += c->value[k] * x[c->column[k] - origin];
    return sum;
}

/* K^H. It shares the pipeline and the workspace of K. */
Status sweeps_adjoint(Pool *pool, const Sweeps *k, Sweeps *adjoint);

/* M^-1 = gain K^-1, with the halves G + L and I + G^-1 U. */
Status sweeps_setup(const PrecondInput *in, const Sweeps *k, double gain, Precond *m);

#endif
