/* The full orthogonalisation method (Saad 1981): a residual orthogonal to the Krylov space. */
#include "accel/arnoldi.h"

static Status fom(Iteration *it)
{
    return arnoldi_solve(it, (ArnoldiForm){.galerkin = true});
}

static const Param params[] = {PARAM_RESTART, {0}};

const AccelMethod PER_FIELD(accel_fom) = {
    {"fom", NULL, "full orthogonalisation, restarted", TAKES_SIDE, params, true},
    fom,
};
