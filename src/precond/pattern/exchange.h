/* Pivoting inside the diagonal blocks. A block method does not depend on the order of the equations
 * within a block, but its elimination point by point does. */
#ifndef ITSOLVE_PRECOND_PATTERN_EXCHANGE_H
#define ITSOLVE_PRECOND_PATTERN_EXCHANGE_H

#include "precond/precond.h"

#define setup_with_exchanges PER_FIELD(setup_with_exchanges)

typedef Status BlockSetup(const PrecondInput *in, const void *context, Precond *m);

/* Exchanges rows within those diagonal blocks of A that need it, sets M up for the result, and has
 * M undo the exchanges. Each block is held densely. */
Status setup_with_exchanges(const PrecondInput *in, Index size, BlockSetup *setup,
                            const void *context, Precond *m);

#endif
