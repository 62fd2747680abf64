/* Generalised conjugate residuals (Eisenstat, Elman & Schultz 1983): the iterates of GMRES(m). */
#include "accel/directions.h"

static Status gcr(Iteration *it)
{
    return directions_solve(it, (DirectionsForm){.restarts = true});
}

static const Param params[] = {PARAM_RESTART, {0}};

const AccelMethod PER_FIELD(accel_gcr) = {
    {"gcr", NULL, "generalised conjugate residuals, restarted", TAKES_SIDE | IS_FLEXIBLE, params,
     true},
    gcr,
};
