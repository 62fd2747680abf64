#include "transform/order/sort.h"

Status sort_by_key(Pool *pool, Index n, const Index *key, Index **order)
{
    Index largest = 0, *next;
    for (Index i = 0; i < n; i++)
        largest = MAX(largest, key[i]);
    TRY(ALLOCATE(pool, *order, n));
    TRY(ALLOCATE_ZEROED(pool, next, (Offset)largest + 2));
    for (Index i = 0; i < n; i++)
        next[key[i] + 1]++;
    for (Index k = 0; k < largest; k++)
        next[k + 1] += next[k];
    for (Index i = 0; i < n; i++)
        (*order)[next[key[i]]++] = i;
    pool_release(next);
    return OK;
}
