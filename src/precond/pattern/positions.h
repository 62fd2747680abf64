#ifndef ITSOLVE_PRECOND_PATTERN_POSITIONS_H
#define ITSOLVE_PRECOND_PATTERN_POSITIONS_H

#include "precond/precond.h"

#define positions_kept PER_FIELD(positions_kept)

/* The positions that an incomplete factorisation keeps: those of A, of the file `pattern` and of
 * ICCG(3), widened to the `level` of fill, in dense blocks of order `block`. It may be A itself. */
Status positions_kept(const PrecondInput *in, const Spec *spec, Pool *pool, Csr *pattern);

#endif
