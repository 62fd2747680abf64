#ifndef ITSOLVE_TRANSFORM_ORDER_SORT_H
#define ITSOLVE_TRANSFORM_ORDER_SORT_H

#include "base/pool.h"

/* order[k] is the item with the k-th least key; equal keys keep their order. Keys are not negative.
 * The time is linear in n and in the largest key. */
Status sort_by_key(Pool *pool, Index n, const Index *key, Index **order);

#endif
