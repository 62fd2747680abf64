#ifndef ITSOLVE_TRANSFORM_ORDER_COLOUR_H
#define ITSOLVE_TRANSFORM_ORDER_COLOUR_H

#include "sparse/csr.h"

/* Takes the rows of a square matrix in order. A row that is a candidate on entry, red[i], stays red
 * unless an entry at (i, j) or (j, i) couples it to a red row before it. So A_rr is diagonal. */
void colour_red(const Csr *a, bool *red);

/* Gives each row in turn the least colour, from 0, that no row before it and coupled to it has. */
Status colour_greedily(Pool *pool, const Csr *a, Index **colour);

#endif
