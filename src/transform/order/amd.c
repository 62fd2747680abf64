/* Approximate minimum degree (Amestoy, Davis & Duff 1996), by SuiteSparse. */
#include "config.h"
#include "transform/order.h"

#ifdef HAVE_AMD

#include <suitesparse/amd.h>

#ifndef SuiteSparse_long
#define SuiteSparse_long int64_t
#endif

/* AMD forms A + A' itself. Its form with long integers serves any number of entries. */
static Status find_amd(Pool *pool, const Spec *spec, const Csr *a, Grid grid, Index **row_from)
{
    (void)spec;
    (void)grid;
    Pool *scratch;
    SuiteSparse_long *start, *column, *order;
    TRY(pool_create(pool, &scratch));
    TRY(ALLOCATE(scratch, start, (Offset)a->rows + 1));
    TRY(ALLOCATE(scratch, column, csr_entries(a)));
    TRY(ALLOCATE(scratch, order, a->rows));
    for (Offset i = 0; i <= a->rows; i++)
        start[i] = a->start[i];
    for (Offset k = 0; k < csr_entries(a); k++)
        column[k] = a->column[k];
    const SuiteSparse_long outcome = amd_l_order(a->rows, start, column, order, NULL, NULL);
    if (outcome == AMD_OUT_OF_MEMORY)
        return fail(FAIL_MEMORY, "out of memory in the ordering amd");
    if (outcome < AMD_OK)
        return fail(FAIL_METHOD, "the ordering amd refused the matrix");
    TRY(ALLOCATE(pool, *row_from, a->rows));
    for (Index k = 0; k < a->rows; k++)
        (*row_from)[k] = (Index)order[k];
    pool_free(scratch);
    return OK;
}

#else

static Status find_amd(Pool *pool, const Spec *spec, const Csr *a, Grid grid, Index **row_from)
{
    (void)pool, (void)spec, (void)a, (void)grid, (void)row_from;
    return fail(FAIL_METHOD, "this build lacks amd, which needs the package libsuitesparse-dev");
}

#endif

const OrderMethod order_amd = {
    {"amd", .summary = "approximate minimum degree: little fill", .traits = KEEPS_SYMMETRY},
    find_amd,
};
