#ifndef ITSOLVE_SOLVE_INNER_H
#define ITSOLVE_SOLVE_INNER_H

#include "solve/prepare.h"

#define inner_wrap PER_FIELD(inner_wrap)

/* Replaces M^-1 r by the iterate that some steps of the plan's inner accelerator, preconditioned
 * with M, reach on A z = r. */
Status inner_wrap(Prepared *p);

#endif
