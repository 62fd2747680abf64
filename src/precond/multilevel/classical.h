/* Classical coarsening: some unknowns are kept, and the others interpolated from them. */
#ifndef ITSOLVE_PRECOND_MULTILEVEL_CLASSICAL_H
#define ITSOLVE_PRECOND_MULTILEVEL_CLASSICAL_H

#include "precond/multilevel/strength.h"

#define classical_interpolation PER_FIELD(classical_interpolation)

typedef struct {
    bool hybrid;     /* HMIS, else PMIS */
    bool aggressive; /* coarsen twice, and interpolate in several passes */
    Index keep;      /* the most entries in a row of P */
} Classical;

/* Also gives the column of P that each row is kept as, or -1. */
Status classical_interpolation(Pool *pool, const Strength *s, Classical how, Csr *p,
                               Index **coarse_number);

#endif
