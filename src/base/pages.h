/* Pages from the system, huge where it allows, and kept for reuse: a page fault costs far more than
 * most of what a set-up then does with the page. Lengths are multiples of PAGE. */
#ifndef ITSOLVE_BASE_PAGES_H
#define ITSOLVE_BASE_PAGES_H

#include "base/types.h"

enum { PAGE = 4096 };

/* NULL if the system refuses. Only the first *used bytes may be other than zero. */
char *pages_take(size_t length, size_t *used);

/* Takes back any stretch of what pages_take gave. One that is `untouched` is not worth keeping. */
void pages_give(char *start, size_t length, bool untouched);

#endif
