/* A running count of multiplications, as the papers count work. The kernels add their own; a method
 * with loops of its own adds those. */
#ifndef ITSOLVE_KERNEL_WORK_H
#define ITSOLVE_KERNEL_WORK_H

#include <stdint.h>

void work_add(int64_t multiplications);
int64_t work_total(void);

#endif
