/* ORTHODIR(m) (Young & Jea 1980): ORTHOMIN that survives a step of no progress. */
#include "accel/directions.h"

static Status orthodir(Iteration *it)
{
    return directions_solve(it, (DirectionsForm){.from_image = true});
}

static const Param params[] = {PARAM_KEEP, {0}};

const AccelMethod PER_FIELD(accel_orthodir) = {
    {"orthodir", NULL, "orthogonal directions, truncated", TAKES_SIDE | IS_FLEXIBLE, params, true},
    orthodir,
};
