/* D^-1/2 A D^-1/2, with D = |diag A|. */
#include "transform/scale.h"

/* A zero on the diagonal borrows its size from the row. */
static double diagonal_size(const Csr *a, Index i)
{
    const double diagonal = scalar_abs(csr_at(a, i, i));
    double size = diagonal;
    for (Offset k = a->start[i]; diagonal == 0 && k < a->start[i + 1]; k++)
        size = fmax(size, scalar_abs(a->value[k]));
    return size > 0 ? size : 1;
}

static Status find(const ScaleInput *in, Mapping *mapping)
{
    const Csr *a = in->a;
    if (a->rows != a->columns)
        return fail(FAIL_METHOD, "the scaling diagonal needs a square matrix; try -s ruiz");
    double *scale;
    TRY(ALLOCATE(in->pool, scale, a->rows));
    for (Index i = 0; i < a->rows; i++)
        scale[i] = 1 / sqrt(diagonal_size(a, i));
    *mapping = (Mapping){.row_scale = scale, .column_scale = scale};
    return OK;
}

const ScaleMethod PER_FIELD(scale_diagonal) = {
    {"diagonal", .summary = "the diagonal gets magnitude 1, from both sides alike",
     .traits = KEEPS_SYMMETRY},
    find,
};
