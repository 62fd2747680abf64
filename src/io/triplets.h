/* A matrix as a file stores it, and its assembly. */
#ifndef ITSOLVE_IO_TRIPLETS_H
#define ITSOLVE_IO_TRIPLETS_H

#include "base/notes.h"
#include "sparse/dense.h"
#include "sparse/properties.h"

/* How entry (j, i) follows from a stored (i, j). */
typedef enum { MIRROR_NONE, MIRROR_SYMMETRIC, MIRROR_SKEW, MIRROR_HERMITIAN } Mirror;

typedef struct {
    const char *name; /* for messages: the file, or NULL if these triplets are absent */
    int64_t line;     /* for messages: where the header is */
    int64_t passed;   /* for messages: a line of plain numbers that was passed over, or 0 */
    Index rows, columns;
    Field field;
    Mirror mirror;
    bool is_array; /* no indices: the values fill the columns, or their lower halves, in turn */
    Offset count, capacity;
    Index *row, *column; /* from 0, in any order, and perhaps repeated */
    double *value;       /* field_width doubles each */
} Triplets;

/* Makes room for `capacity` entries in all. */
Status triplets_reserve(Pool *pool, Triplets *t, Offset capacity);

/* Frees the arrays ahead of their pool. */
void triplets_release(Triplets *t);

/* Gives the nonzero values of an array their indices, and drops the rest. */
Status triplets_index_array(Pool *pool, Triplets *t);

/* Mirrors the entries, sums duplicates in their stored order, and releases the triplets. An array's
 * zeros are dropped. The result does not depend on the team. */
Status triplets_to_csr(Pool *pool, Triplets *t, Notes *notes, Csr *a);

/* Likewise, for vectors. */
Status triplets_to_dense(Pool *pool, Triplets *t, Notes *notes, Dense *v);

static inline Symmetry mirror_symmetry(Mirror mirror, Field field)
{
    const bool both = field == FIELD_REAL && mirror != MIRROR_NONE && mirror != MIRROR_SKEW;
    return (Symmetry){both || mirror == MIRROR_SYMMETRIC, both || mirror == MIRROR_HERMITIAN};
}

/* What mirroring multiplies the real (0) or the imaginary (1) part by. */
static inline double mirror_sign(Mirror mirror, size_t part)
{
    return mirror == MIRROR_SKEW || (mirror == MIRROR_HERMITIAN && part == 1) ? -1 : 1;
}

static inline const char *mirror_name(Mirror mirror)
{
    return (const char *[]){"general", "symmetric", "skew-symmetric", "Hermitian"}[mirror];
}

#endif
