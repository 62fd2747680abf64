/* The price of the last resort. Finding it takes a matching and an ordering. */
#ifndef ITSOLVE_SOLVE_AUTO_PRICE_H
#define ITSOLVE_SOLVE_AUTO_PRICE_H

#include "precond/threshold/lu_size.h"

/* FAIL_METHOD if A is structurally singular. With a NULL `size` it only tests that. */
typedef Status Price(Pool *pool, const Csr *a, LuSize *size);
Price price_real, price_complex;

static inline Status price_lu(Pool *pool, const Csr *a, LuSize *size)
{
    Pool *scratch;
    TRY(pool_create(pool, &scratch));
    const Status status =
        (a->field == FIELD_COMPLEX ? price_complex : price_real)(scratch, a, size);
    pool_free(scratch);
    return status;
}

#endif
