#ifndef ITSOLVE_SOLVE_AUTO_AUTO_H
#define ITSOLVE_SOLVE_AUTO_AUTO_H

#include "solve/solver.h"

/* Chooses what `asked` leaves open, and tries plans until one converges or none is left. */
Status auto_solve(Solver *solver, const Plan *asked, const Job *job, Result *result);

#endif
