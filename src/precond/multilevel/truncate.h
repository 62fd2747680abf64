#ifndef ITSOLVE_PRECOND_MULTILEVEL_TRUNCATE_H
#define ITSOLVE_PRECOND_MULTILEVEL_TRUNCATE_H

#include "sparse/rows.h"

#define row_truncate PER_FIELD(row_truncate)

/* Keeps `keep` weights of a row of P: the first `fixed`, and the largest of the others. They are
 * scaled so that their sum is that of all. */
void row_truncate(RowSum *row, Index fixed, Index keep);

#endif
