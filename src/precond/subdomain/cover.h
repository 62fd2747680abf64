/* Overlapping subdomains of a square matrix. */
#ifndef ITSOLVE_PRECOND_SUBDOMAIN_COVER_H
#define ITSOLVE_PRECOND_SUBDOMAIN_COVER_H

#include "sparse/csr.h"

typedef struct {
    Index *owner; /* of each unknown: a partition, without an empty part */
    Csr members;  /* row s is the pattern of part s with its overlap */
} Cover;

/* At most `parts` parts, from METIS or of consecutive rows, each grown by `overlap` layers of
 * neighbours in A + A'. */
Status cover_find(Pool *pool, const Csr *a, Index parts, bool consecutive, int overlap,
                  Cover *cover);

#endif
