/* Flexible GMRES(m) (Saad 1993), which allows another M at each step for twice the memory. */
#include "accel/arnoldi.h"

static Status fgmres(Iteration *it)
{
    return arnoldi_solve(it, (ArnoldiForm){.flexible = true});
}

static const Param params[] = {PARAM_RESTART, {0}};

const AccelMethod PER_FIELD(accel_fgmres) = {
    {"fgmres", NULL, "flexible GMRES, for a preconditioner that varies", IS_FLEXIBLE, params, true},
    fgmres,
};
