/* What a sample of the rows tells the automatic choices of multigrid. */
#ifndef ITSOLVE_PRECOND_MULTILEVEL_SURVEY_H
#define ITSOLVE_PRECOND_MULTILEVEL_SURVEY_H

#include "base/random.h"
#include "sparse/csr.h"

#define is_nearly_dominant PER_FIELD(is_nearly_dominant)
#define is_like_diffusion PER_FIELD(is_like_diffusion)
#define count_components PER_FIELD(count_components)
#define is_nearly_symmetric PER_FIELD(is_nearly_symmetric)

/* Sample s of so many: at random, so as not to fall in step with a grid, unless they are all. */
static inline Index sampled_row(Index rows, Index samples, Index s)
{
    return samples >= rows ? s : (Index)(random_bits(0, (uint64_t)s) % (uint64_t)rows);
}

/* From this size on, a quick set-up is worth more than a few iterations. */
static inline bool is_large(const Csr *a)
{
    return a->rows >= 50000;
}

/* Whether hardly any row's other entries outweigh its diagonal by much. */
bool is_nearly_dominant(const Csr *a);

/* Whether hardly any row differs much from its column: diffusion outweighs convection. */
bool is_nearly_symmetric(const Csr *a);

/* Whether by far most rows are those of an M-matrix, but for its sign. */
bool is_like_diffusion(const Csr *a);

/* The unknowns of a node that must be coarsened apart: 1 for a scalar problem. */
int count_components(const Csr *a);

#endif
