/* Matrix Market files whose numbers read back to the same bits. `comment` may be NULL, or have
 * several lines. */
#ifndef ITSOLVE_IO_WRITE_H
#define ITSOLVE_IO_WRITE_H

#include "sparse/dense.h"
#include "sparse/properties.h"

/* One array with the columns of all the parts, which have the same rows and field. */
Status write_arrays(Pool *pool, const char *path, const Dense *parts, Index count,
                    const char *comment);

/* In coordinates; only the lower half if there is a symmetry. */
Status write_matrix(Pool *pool, const char *path, const Csr *a, Symmetry symmetry,
                    const char *comment);

#endif
