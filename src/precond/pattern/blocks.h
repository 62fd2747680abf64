/* A matrix cut into blocks of `size` consecutive unknowns. The last block may be shorter. */
#ifndef ITSOLVE_PRECOND_PATTERN_BLOCKS_H
#define ITSOLVE_PRECOND_PATTERN_BLOCKS_H

#include "sparse/csr.h"

#define blocks_select PER_FIELD(blocks_select)
#define blocks_bandwidth PER_FIELD(blocks_bandwidth)
#define blocks_graph PER_FIELD(blocks_graph)
#define blocks_expand PER_FIELD(blocks_expand)

static inline Index block_length(Index rows, Index size, Index first)
{
    return MIN(size, rows - first);
}

/* A weight for each part of A = L + D + U, where D is the diagonal blocks. */
typedef struct {
    double lower, diagonal, upper;
} BlockWeights;

/* B = the weighted sum of the parts, without stored zeros. */
Status blocks_select(Pool *pool, const Csr *a, Index size, BlockWeights weights, Csr *b);

/* The greatest |i - j| of a nonzero in D. */
Index blocks_bandwidth(const Csr *a, Index size);

/* The pattern with an entry for each block of A that has one, and for the diagonal. */
Status blocks_graph(Pool *pool, const Csr *a, Index size, Csr *graph);

/* The pattern with a dense block for each entry of the graph. */
Status blocks_expand(Pool *pool, const Csr *graph, Index size, Csr *pattern);

#endif
