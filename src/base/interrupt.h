/* A request to stop, from Ctrl-C or SIGTERM. Long loops poll it and end in good order. */
#ifndef ITSOLVE_BASE_INTERRUPT_H
#define ITSOLVE_BASE_INTERRUPT_H

#include <stdbool.h>

/* Safe in a signal handler. */
void interrupt_request(void);

bool interrupt_requested(void);

#endif
