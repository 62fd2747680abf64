/* The price of the last resort. Finding it takes a matching and an ordering. */
#ifndef ITSOLVE_SOLVE_AUTO_PRICE_H
#define ITSOLVE_SOLVE_AUTO_PRICE_H

#include "precond/threshold/lu_size.h"

/* If it `matches` first, it gives FAIL_METHOD for a structurally singular A, and a NULL `size` asks
 * for no more than that. */
typedef Status Price(Pool *pool, const Csr *a, bool matches, LuSize *size);
Price price_real, price_complex;

static inline Status price_lu(Pool *pool, const Csr *a, bool matches, LuSize *size)
{
    Pool *scratch;
    TRY(pool_create(pool, &scratch));
    const Status status =
        (a->field == FIELD_COMPLEX ? price_complex : price_real)(scratch, a, matches, size);
    pool_free(scratch);
    return status;
}

#endif
