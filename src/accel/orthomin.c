/* ORTHOMIN(m) (Vinsome 1976): GCR that forgets its oldest direction and never restarts. */
#include "accel/directions.h"

static Status orthomin(Iteration *it)
{
    return directions_solve(it, (DirectionsForm){0});
}

static const Param params[] = {PARAM_KEEP, {0}};

const AccelMethod PER_FIELD(accel_orthomin) = {
    {"orthomin", NULL, "generalised conjugate residuals, truncated", TAKES_SIDE | IS_FLEXIBLE,
     params, true},
    orthomin,
};
