#ifndef ITSOLVE_ACCEL_ARNOLDI_H
#define ITSOLVE_ACCEL_ARNOLDI_H

#include "accel/basis.h"

#define arnoldi_solve PER_FIELD(arnoldi_solve)

typedef struct {
    bool flexible; /* stores each M^-1 v, so that M may vary */
    bool galerkin; /* the residual is orthogonal to the space, rather than least over it */
} ArnoldiForm;

/* Restarted cycles of Arnoldi's process, each of which adds a correction from its space. */
Status arnoldi_solve(Iteration *it, ArnoldiForm form);

#endif
