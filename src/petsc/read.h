/* One input file, read by all ranks together. */
#ifndef ITSOLVE_PETSC_READ_H
#define ITSOLVE_PETSC_READ_H

#include "io/reading.h"
#include "petsc/deal.h"

/* As Contents. A part is absent if its whole.name is NULL. */
typedef struct {
    Deal matrix, rhs, exact;
} DealtContents;

/* As contents_read. `length` is that of the vectors wanted, or 0 for a matrix. */
Status read_together(const Reading *reading, const char *path, Index length, DealtContents *dealt);

#endif
