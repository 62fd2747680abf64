/* From a finished elimination to a preconditioner. */
#ifndef ITSOLVE_PRECOND_THRESHOLD_PERMUTED_H
#define ITSOLVE_PRECOND_THRESHOLD_PERMUTED_H

#include "precond/precond.h"
#include "precond/threshold/crout.h"

#define permuted_setup PER_FIELD(permuted_setup)

/* M = L D U in the order of the pivots; with `definite`, L |D| U, which needs a Hermitian D (Gill,
 * Murray, Ponceleon & Saunders 1992). Frees the elimination's pool. */
Status permuted_setup(const PrecondInput *in, const Crout *c, bool definite, Precond *m);

#endif
