#ifndef ITSOLVE_SPARSE_DENSE_H
#define ITSOLVE_SPARSE_DENSE_H

#include "base/pool.h"
#include "base/scalar.h"

/* Vectors side by side, stored column after column. No columns means "absent". */
typedef struct {
    Index rows, columns;
    Field field;
    Scalar *value;
} Dense;

static inline Status dense_zeros(Pool *pool, Index rows, Index columns, Field field, Dense *v)
{
    *v = (Dense){rows, columns, field,
                 pool_allocate(pool, (Offset)rows * columns, field_size(field), true)};
    return v->value ? OK : FAIL_MEMORY;
}

/* Column j; a single column serves for every j. NULL if there is none. */
static inline Scalar *dense_column(const Dense *v, Index j)
{
    if (v->columns <= 1)
        return v->columns == 1 ? v->value : NULL;
    return (void *)((char *)v->value + (size_t)j * (size_t)v->rows * field_size(v->field));
}

#endif
