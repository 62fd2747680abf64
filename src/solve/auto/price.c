#include "solve/auto/price.h"

#include "solve/auto/rules.h"
#include "transform/order.h"
#include "transform/scale.h"

Status PER_FIELD(price)(Pool *pool, const Csr *a, bool matches, LuSize *size)
{
    Spec spec;
    Mapping matching = {0};
    TRY(spec_parse(&scale_catalogue, "matching:scale=no", &spec));
    if (matches)
        TRY(scale_find(&(ScaleInput){pool, .spec = &spec, .a = a}, &matching));
    if (!size)
        return OK;

    Csr pattern = *a, matched, ordered;
    Index *order, *position = NULL;
    pattern.value = NULL;
    TRY(csr_select(pool, &pattern, a->rows, matching.row_from, a->rows, NULL, &matched));
    TRY(spec_parse(&order_catalogue, SPARSE_ORDER, &spec));
    TRY(order_find(pool, &spec, &matched, (Grid){0}, &order));
    if (order)
        TRY(permutation_invert(pool, a->rows, order, &position));
    TRY(csr_select(pool, &matched, a->rows, order, a->rows, position, &ordered));
    return lu_size(pool, &ordered, size);
}
