/* Diagonal blocks of any shape, factorised as band matrices with partial pivoting. */
#ifndef ITSOLVE_PRECOND_LINES_BAND_H
#define ITSOLVE_PRECOND_LINES_BAND_H

#include "sparse/csr.h"

#define band_factorise PER_FIELD(band_factorise)
#define band_solve PER_FIELD(band_solve)

typedef struct {
    Index bandwidth; /* of the blocks. Pivoting doubles it in U */
    Scalar *value;
    Index *exchange; /* the row that step k took as its pivot row */
    bool adjoint;    /* whether band_solve takes the conjugate transpose */
} Band;

static inline Offset band_row_length(const Band *g)
{
    return 3 * (Offset)g->bandwidth + 1;
}

/* Factorises `weight` times the diagonal blocks of A. A singular one is FAIL_METHOD. */
Status band_factorise(Pool *pool, const char *name, const Csr *a, Index size, double weight,
                      Band *g);

/* x = G^-1 x on the block that starts at `first`; x[0] belongs to that row. */
void band_solve(const Band *g, Index first, Index length, Scalar *restrict x);

#endif
