/* Matrix Market files whose numbers read back to the same bits. `comment` may be NULL, or have
 * several lines. The numbers are printed by the team, if there is one. */
#ifndef ITSOLVE_IO_WRITE_H
#define ITSOLVE_IO_WRITE_H

#include "io/output.h"
#include "sparse/dense.h"
#include "sparse/properties.h"

/* One array with the columns of all the parts, which have the same rows and field. */
Status write_arrays(Pool *pool, const char *path, const Dense *parts, Index count,
                    const char *comment);

/* The same in steps, for an array that is never whole in memory. */
void write_array_header(Output *output, Index rows, Index columns, Field field,
                        const char *comment);
Status write_values(Pool *pool, Output *output, Field field, const void *values, Offset count);

/* In coordinates; only the lower half if there is a symmetry. */
Status write_matrix(Pool *pool, const char *path, const Csr *a, Symmetry symmetry,
                    const char *comment);

#endif
