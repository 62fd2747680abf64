/* From entries in any order to compressed rows. */
#ifndef ITSOLVE_IO_ASSEMBLE_H
#define ITSOLVE_IO_ASSEMBLE_H

#include "io/triplets.h"

/* Places each entry, and its image under `mirror`, and sums duplicates with a warning. */
Status assemble(Pool *pool, const Triplets *t, Mirror mirror, Notes *notes, Csr *a);

#endif
