/* GMRES(m) (Saad & Schultz 1986): the least residual over a Krylov space, restarted. */
#include "accel/arnoldi.h"

static Status gmres(Iteration *it)
{
    return arnoldi_solve(it, (ArnoldiForm){0});
}

static const Param params[] = {PARAM_RESTART, {0}};

const AccelMethod PER_FIELD(accel_gmres) = {
    {"gmres", NULL, "generalised minimal residual, restarted", TAKES_SIDE, params, true},
    gmres,
};
