#ifndef ITSOLVE_TRANSFORM_SCALE_RUIZ_H
#define ITSOLVE_TRANSFORM_SCALE_RUIZ_H

#include "sparse/csr.h"

#define equilibrate PER_FIELD(equilibrate)

/* Scales under which the largest entry of each row and column tends to 1. With `row` equal to
 * `column`, |A| is taken to be symmetric. A NULL `row` leaves the rows as they are. */
Status equilibrate(Pool *pool, const Csr *a, int sweeps, double *row, double *column);

#endif
