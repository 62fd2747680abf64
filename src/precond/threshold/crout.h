/* Incomplete elimination in Crout's order (Li, Saad & Chow 2003), behind every factorisation by
 * value. A step computes one row and one column of the Schur complement S from the steps before it,
 * drops their small entries, and appends the rest to U and L. The pivots may come in any order.
 *
 * Dropping precedes use, so the work is bounded by the entries kept, however they grow. */
#ifndef ITSOLVE_PRECOND_THRESHOLD_CROUT_H
#define ITSOLVE_PRECOND_THRESHOLD_CROUT_H

#include "sparse/csr.h"

#define crout_begin PER_FIELD(crout_begin)
#define crout_line PER_FIELD(crout_line)
#define crout_choose PER_FIELD(crout_choose)
#define crout_drop PER_FIELD(crout_drop)
#define crout_append PER_FIELD(crout_append)
#define crout_collect PER_FIELD(crout_collect)

enum { WAITING = -1 };

/* How L follows from U, if it does. */
typedef enum { MIRROR_NONE, MIRROR_PLAIN, MIRROR_CONJUGATE } Mirror;

/* A row or column of S. `value` is dense, and zero outside the listed indices. */
typedef struct {
    Index count;
    Index *index;
    Scalar *value;
    bool *listed;
} Line;

/* U, whose lines are rows and whose indices are columns, or L, the other way round. Indices keep
 * the numbers that they have in A. */
typedef struct {
    Csr a;               /* A for U, its transpose for L */
    double *weight;      /* for each index: S_ij has the size |S_ij| weight_i weight_j */
    Index *step_of;      /* for each index, or WAITING */
    Index *index_at;     /* for each step */
    struct Entry *entry; /* step after step, each in ascending indices */
    Offset capacity;
    Offset *start;  /* for each step */
    Offset *live;   /* for each step: its entries before this one are in eliminated indices */
    Offset *latest; /* for each index: the head of the list of its entries */
} Factor;

/* A with its rows and columns in the order of the steps is about L D U. L and U have a unit
 * diagonal; D has blocks of order 1 or, under a mirror, 2. */
typedef struct {
    Pool *pool;
    Index n, steps;
    Mirror mirror;
    Factor *upper, *lower; /* the same under a mirror */
    Index *partner;        /* for each step: the other step of its block, or itself */
    Scalar *pivot;         /* D(step, step) */
    Scalar *beside;        /* D(step, partner) in a block */
    double share;          /* the entries that a line may keep on average */
    Line line[3];          /* workspace for the caller */
    struct Candidate *candidate;
} Crout;

/* `fill` bounds the entries of L, D and U together, as a multiple of those of A. */
Status crout_begin(Pool *pool, const Csr *a, Mirror mirror, double fill, Crout *c);

/* Adds to a line row i of S if `own` is U, and column i if it is L. What it leaves in indices that
 * are no longer waiting means nothing. */
void crout_line(const Crout *c, Factor *own, Index i, Line *line);

/* Takes an entry as the next pivot, and gives its step. */
Index crout_choose(Crout *c, Index row, Index column, Scalar pivot);

/* Lists first the waiting indices whose weighted entries exceed `least`, or as many of the largest
 * as the bound on fill allows, and gives their number. */
Index crout_drop(const Crout *c, const Factor *own, Index step, double least, Line *line);

/* The first `count` entries of the line, times `scale`, become the step's. Clears the line. */
Status crout_append(const Crout *c, Factor *own, Index step, Line *line, Index count, Scalar scale);

/* L and U in one matrix, numbered by step and without the diagonal; on request L D and D U. */
Status crout_collect(Pool *pool, const Crout *c, bool times_pivots, Csr *f);

static inline Scalar mirrored(const Crout *c, Scalar x)
{
    return c->mirror == MIRROR_CONJUGATE ? scalar_conj(x) : x;
}

/* Within a factor of 1.5 of |x|, and much cheaper for a complex x. */
static inline double rough_abs(Scalar x)
{
    return fabs(scalar_real(x)) + fabs(scalar_imag(x));
}

/* Without a branch, which would be unpredictable. */
static inline void line_add(Line *line, Index j, Scalar x)
{
    line->index[line->count] = j;
    line->count += !line->listed[j];
    line->listed[j] = true;
    line->value[j] += x;
}

static inline void line_clear(Line *line)
{
    for (Index k = 0; k < line->count; k++) {
        line->value[line->index[k]] = 0;
        line->listed[line->index[k]] = false;
    }
    line->count = 0;
}

#endif
