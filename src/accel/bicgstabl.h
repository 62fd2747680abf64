#ifndef ITSOLVE_ACCEL_BICGSTABL_H
#define ITSOLVE_ACCEL_BICGSTABL_H

#include "accel/accel.h"

#define bicgstabl_solve PER_FIELD(bicgstabl_solve)

enum { MAX_DEGREE = 16 };

Status bicgstabl_solve(Iteration *it, int degree);

#endif
