/* Which unknowns a smooth error ties together. Unknown j pulls on i by -a_ij, taken against the
 * sign of a_ii, and strongly if that is near the largest pull in the row (Ruge & Stueben 1987). */
#ifndef ITSOLVE_PRECOND_MULTILEVEL_STRENGTH_H
#define ITSOLVE_PRECOND_MULTILEVEL_STRENGTH_H

#include "sparse/csr.h"

#define strength_measure PER_FIELD(strength_measure)

typedef struct {
    Csr a;
    const Scalar *diagonal;
    const uint8_t *component; /* only unknowns of the same component interact; NULL for all */
    double threshold;
    double *bar; /* the least pull that is strong in each row; infinite if none is */
} Strength;

/* Fills in `bar`. */
Status strength_measure(Pool *pool, Strength *s);

static inline bool strength_relates(const Strength *s, Index i, Index j)
{
    return !s->component || s->component[i] == s->component[j];
}

/* For strength_pull. */
static inline Scalar strength_direction(const Strength *s, Index i)
{
#if SCALAR_WIDTH == 1
    return s->diagonal[i] < 0 ? 1 : -1;
#else
    return -scalar_conj(scalar_sign(s->diagonal[i]));
#endif
}

/* Of entry k, in row i. That of the diagonal is negative. */
static inline double strength_pull(const Strength *s, Scalar direction, Index i, Offset k)
{
    return strength_relates(s, i, s->a.column[k]) ? scalar_real(direction * s->a.value[k]) : 0;
}

/* A row so much longer than the others that nothing may read it once for each of its neighbours. */
static inline Offset hub_length(const Csr *a)
{
    return 16 * (csr_entries(a) / MAX(a->rows, 1) + 4);
}

/* Greedy passes run in blocks of so many rows. It depends on the matrix alone. */
static inline Index greedy_block(Index rows)
{
    return (Index)MAX(32768, divide_up(rows, 8));
}

#endif
