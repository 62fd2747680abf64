#include "kernel/work.h"

#include "base/memory.h"

#include <stdatomic.h>

static struct {
    _Alignas(CACHE_LINE) _Atomic int64_t multiplications;
} total;

void work_add(int64_t multiplications)
{
    atomic_fetch_add_explicit(&total.multiplications, multiplications, memory_order_relaxed);
}

int64_t work_total(void)
{
    return total.multiplications;
}
