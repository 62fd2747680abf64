/* Multigrid from a way to interpolate: A on each level is R A P of the one above. */
#ifndef ITSOLVE_PRECOND_MULTILEVEL_HIERARCHY_H
#define ITSOLVE_PRECOND_MULTILEVEL_HIERARCHY_H

#include "precond/multilevel/cycle.h"

#define hierarchy_setup PER_FIELD(hierarchy_setup)

/* The matrix of a level that is to be coarsened. */
typedef struct {
    Pool *pool; /* lasts until the next level is laid out */
    const Csr *a;
    const Scalar *diagonal;
    int depth;   /* 0 on the finest level */
    bool frugal; /* this is a second try: the first P made the next level too dense */
} Fine;

typedef struct {
    Csr p; /* with no columns if there is nothing to coarsen */
    const Index
        *group; /* if set, the next level is csr_merge by these groups, whatever P's values */
} Interpolation;

typedef struct {
    /* Called level by level. The result goes in fine->pool. */
    Status (*interpolate)(void *state, const Fine *fine, Interpolation *result);
    void *state;
} Coarsener;

/* Fills in `m`, whose spec has the keys below. */
Status hierarchy_setup(const PrecondInput *in, Coarsener coarsener, Precond *m);

/* clang-format off */
#define MULTIGRID_PARAMS                                                                           \
    {"cycle", PARAM_WORD, "v", 0, 0, "v|w|f|k", "k needs a flexible accelerator"},                 \
    {"smoother", PARAM_WORD, "auto", 0, 0, "auto|gs|ssor|jacobi|chebyshev|ilu",                    \
     "gs sweeps forward before the coarse correction and backward after it"},                      \
    {"sweeps", PARAM_INTEGER, "auto", 1, MAX_SWEEPS, "auto",                                       \
     "on each side of the correction; auto is 2 for chebyshev, else 1"},                           \
    {"omega", PARAM_REAL, "auto", 1e-6, 2, "auto",                                                 \
     "the damping of the jacobi smoother; auto damps each row by its 1-norm"},                     \
    {"start", PARAM_WORD, "plain", 0, 0, "plain|nested",                                           \
     "nested improves the first iterate by full multigrid"},                                       \
    {"levels", PARAM_INTEGER, "40", 1, MAX_LEVELS, NULL, "the most levels"},                       \
    {"coarsest", PARAM_INTEGER, "100", 1, 2000, NULL, "so many rows are solved directly"},         \
    PARAM_PRECISION("double")
/* clang-format on */

enum { MULTIGRID_TRAITS = KEEPS_SYMMETRY | HAS_ADJOINT | ADAPTS_TO_SYMMETRY };

#endif
