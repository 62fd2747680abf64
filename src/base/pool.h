/* Every allocation belongs to a pool, and pools form a tree. Freeing a pool frees all below it, so
 * a function that fails just returns. Threads may share a pool.
 *
 *     Pool *scratch;
 *     TRY(pool_create(pool, &scratch));
 *     TRY(ALLOCATE(scratch, marker, n));
 *     ...
 *     pool_free(scratch);
 */
#ifndef ITSOLVE_BASE_POOL_H
#define ITSOLVE_BASE_POOL_H

#include "base/status.h"

typedef struct Pool Pool;

/* A new pool under `parent`, or a root if that is NULL. */
Status pool_create(Pool *parent, Pool **pool);

/* Frees what the pool holds, latest first. NULL is allowed. */
void pool_free(Pool *pool);

/* Points `pointer` at `count` items of its own type, aligned to a cache line. Gives a Status. */
#define ALLOCATE(pool, pointer, count)                                                             \
    (((pointer) = pool_allocate(pool, count, sizeof *(pointer), false)) ? OK : FAIL_MEMORY)
#define ALLOCATE_ZEROED(pool, pointer, count)                                                      \
    (((pointer) = pool_allocate(pool, count, sizeof *(pointer), true)) ? OK : FAIL_MEMORY)

/* Changes the count, keeping the contents. `pointer` may be NULL; after a failure it is. */
#define REALLOCATE(pool, pointer, count)                                                           \
    (((pointer) = pool_resize(pool, pointer, count, sizeof *(pointer))) ? OK : FAIL_MEMORY)

/* These give NULL, with the message recorded, when memory runs out. */
void *pool_allocate(Pool *pool, int64_t count, size_t size, bool zeroed);
void *pool_resize(Pool *pool, void *items, int64_t count, size_t size);

/* Gives back what lies beyond the first `count` items, where that is possible in place. */
void pool_trim(void *items, int64_t count, size_t size);

/* Frees one allocation ahead of its pool. NULL is allowed. */
void pool_release(const void *items);

/* Has the pool call cleanup(resource) when it is freed; calls it at once on failure. */
Status pool_defer(Pool *pool, void (*cleanup)(void *resource), void *resource);

Status pool_printf(Pool *pool, char **text, const char *format, ...) PRINTF_LIKE(3, 4);

#endif
