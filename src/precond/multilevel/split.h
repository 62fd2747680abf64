/* Chooses the coarse points of classical multigrid, from the graph whose row i lists the points
 * that pull strongly on i (De Sterck, Yang & Heys 2006). */
#ifndef ITSOLVE_PRECOND_MULTILEVEL_SPLIT_H
#define ITSOLVE_PRECOND_MULTILEVEL_SPLIT_H

#include "sparse/csr.h"

typedef enum { UNDECIDED, COARSE, FINE } Point;

/* Decides every Point that is UNDECIDED, so that each new fine point has a coarse one in its row.
 * That is PMIS, and with `greedy_block` > 0 HMIS: Ruge and Stueben's first pass comes before it,
 * in blocks of so many rows. */
Status split_points(Pool *pool, const Csr *graph, Index greedy_block, uint8_t *point);

#endif
