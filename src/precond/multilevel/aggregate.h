/* Groups unknowns into the aggregates that become the unknowns of the next level. */
#ifndef ITSOLVE_PRECOND_MULTILEVEL_AGGREGATE_H
#define ITSOLVE_PRECOND_MULTILEVEL_AGGREGATE_H

#include "precond/multilevel/strength.h"

#define aggregate_neighbourhoods PER_FIELD(aggregate_neighbourhoods)
#define aggregates_matrix PER_FIELD(aggregates_matrix)

enum { NO_AGGREGATE = -1 };

typedef struct {
    Index count;
    Index *of; /* for each row; NO_AGGREGATE where nothing pulls on it */
} Aggregates;

/* Each aggregate is a root with all its neighbours, and some of theirs (Vanek, Mandel & Brezina
 * 1996). They are numbered in the order of their roots. */
Status aggregate_neighbourhoods(Pool *pool, const Strength *s, Aggregates *aggregates);

/* P(i, aggregate of i) = weight */
Status aggregates_matrix(Pool *pool, Index rows, Aggregates aggregates, double weight, Csr *p);

#endif
