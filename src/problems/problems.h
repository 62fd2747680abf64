/* Model problems: finite differences on structured grids, numbered x fastest. */
#ifndef ITSOLVE_PROBLEMS_PROBLEMS_H
#define ITSOLVE_PROBLEMS_PROBLEMS_H

#include "base/spec.h"
#include "sparse/system.h"

extern const Catalogue problem_catalogue;

/* Fills in the matrix, its symmetry, b and the grid. `exact` is there if the solution of the
 * discrete system is known, and `x0` if the problem prescribes a start. */
Status problem_generate(Pool *pool, const Spec *spec, System *system);

#endif
