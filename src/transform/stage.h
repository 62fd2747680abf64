/* A stage turns the system A x = r into another, A' y = c, whose solution gives x. */
#ifndef ITSOLVE_TRANSFORM_STAGE_H
#define ITSOLVE_TRANSFORM_STAGE_H

#include "kernel/schedule.h"
#include "sparse/grid.h"
#include "sparse/properties.h"

#define stage_map PER_FIELD(stage_map)
#define stage_renumber PER_FIELD(stage_renumber)
#define stage_reduce PER_FIELD(stage_reduce)

typedef struct {
    Csr a; /* A' */
    Symmetry symmetry;
    Grid grid;          /* the user's, while the numbering is theirs */
    double norm_factor; /* |r - A x| / |c - A' y|, or 0 if that is no constant */
    void (*down)(const void *state, const Scalar *r, Scalar *c);
    void (*up)(const void *state, const Scalar *r, const Scalar *y, Scalar *x);
    const void *state;
    void (*carry)(const void *state, const Scalar *x, Scalar *y); /* the y that goes with x */
} Stage;

/* A'(k, l) = row_scale[i] A(i, j) column_scale[j], with i = row_from[k] and j = column_from[l].
 * NULL stands for the identity. It keeps symmetry if both sides are the same arrays. */
typedef struct {
    const Index *row_from, *column_from;
    const double *row_scale, *column_scale;
} Mapping;

/* Each reads the matrix, its symmetry and its grid from `before`, and does not refer to them
 * afterwards. The arrays of a mapping must live on. */
Status stage_map(Pool *pool, const Stage *before, Mapping mapping, Stage *stage);

/* Moves only the vectors to an internal numbering: the matrix is left to layout_build. */
Status stage_renumber(Pool *pool, const Stage *before, Numbering numbering, Stage *stage);

/* Eliminates the red unknowns of a greedy colouring: A' = A_bb - A_br A_rr^-1 A_rb. */
Status stage_reduce(Pool *pool, const Stage *before, Stage *stage);

#endif
