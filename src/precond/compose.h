/* Two preconditioners as one. Both take vectors in the numbering of `a`; the result replaces the
 * first. */
#ifndef ITSOLVE_PRECOND_COMPOSE_H
#define ITSOLVE_PRECOND_COMPOSE_H

#include "precond/precond.h"

#define compose_sum PER_FIELD(compose_sum)
#define compose_product PER_FIELD(compose_product)

/* M^-1 = M1^-1 + M2^-1 */
Status compose_sum(Pool *pool, Index n, Precond *first, const Precond *second);

/* One step of each: I - M^-1 A = (I - M2^-1 A) (I - M1^-1 A) */
Status compose_product(Pool *pool, Index n, Operator a, Precond *first, const Precond *second);

#endif
