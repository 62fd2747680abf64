#ifndef ITSOLVE_ACCEL_DIRECTIONS_H
#define ITSOLVE_ACCEL_DIRECTIONS_H

#include "accel/basis.h"

#define directions_solve PER_FIELD(directions_solve)

typedef struct {
    bool restarts;   /* a full list is emptied, rather than losing its oldest direction */
    bool from_image; /* a direction starts from the last A q, rather than from the residual */
} DirectionsForm;

/* Steps of least residual along directions q whose images A q are orthonormal. */
Status directions_solve(Iteration *it, DirectionsForm form);

#endif
