/* The levels of multigrid as they are laid out for solves, and the cycles through them. */
#ifndef ITSOLVE_PRECOND_MULTILEVEL_CYCLE_H
#define ITSOLVE_PRECOND_MULTILEVEL_CYCLE_H

#include "precond/multilevel/smoother.h"

#define cycle_apply PER_FIELD(cycle_apply)
#define cycle_nested PER_FIELD(cycle_nested)

enum { MAX_LEVELS = 40 };

typedef enum { CYCLE_V, CYCLE_W, CYCLE_F, CYCLE_K } Cycle;

typedef struct {
    Index n;
    Operator inverse;  /* on a last level that is small enough; it then has no smoother */
    Smoother smoother; /* its numbering is the level's */
    const Layout *restriction, *prolongation; /* to and from the next level; NULL on the last */
    bool repeats;                             /* a W or K cycle comes here twice in a row */
    Scalar *b, *x;                            /* below the first level */
    Scalar *second, *image, *second_image;    /* for a K cycle that repeats */
} Level;

typedef struct {
    Cycle cycle;
    bool hermitian;   /* A is */
    bool palindromic; /* the cycle must be its own transpose */
    Level *level[2];  /* of A, and if it was asked for, of A^H */
} Multigrid;

/* Operators on a Multigrid: one cycle from x = 0, and nested iteration with one cycle a level. */
void cycle_apply(void *multigrid, Application how, const Scalar *b, Scalar *x);
void cycle_nested(void *multigrid, Application how, const Scalar *b, Scalar *x);

#endif
