/* Raw blocks of memory, counted against what the machine has. Only pools call this. */
#ifndef ITSOLVE_BASE_MEMORY_H
#define ITSOLVE_BASE_MEMORY_H

#include "base/types.h"

enum { CACHE_LINE = 64 };

/* A block aligned to a cache line, or NULL. Large blocks lie in huge pages. */
void *memory_acquire(size_t bytes, bool zeroed);

void memory_release(void *block, size_t bytes);

/* Shrinks a block towards `wanted` bytes without moving it, and gives its new size. */
size_t memory_trim(void *block, size_t bytes, size_t wanted);

/* The bytes that may still be acquired. Past this the kernel would kill the process, so a request
 * is refused. */
size_t memory_left(void);

#endif
