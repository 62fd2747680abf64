/* Ruiz (2001): divide each row and column by the square root of its largest entry, and repeat. Each
 * sweep halves the logarithm of their distance from 1. */
#include "transform/scale/ruiz.h"

#include "transform/scale.h"

static const double NEAR_ONE = 0.05;

static void fill(Index n, double value, double *v)
{
    for (Index i = 0; v && i < n; i++)
        v[i] = value;
}

/* Gives whether all lines were near 1 already. */
static bool rescale(Index n, const double *largest, double *scale)
{
    bool settled = true;
    for (Index i = 0; i < n; i++) {
        if (largest[i] < DBL_MIN)
            continue;
        scale[i] /= sqrt(largest[i]);
        settled &= fabs(largest[i] - 1) <= NEAR_ONE;
    }
    return settled;
}

Status equilibrate(Pool *pool, const Csr *a, int sweeps, double *row, double *column)
{
    double *in_row, *in_column;
    TRY(ALLOCATE(pool, in_row, a->rows));
    TRY(ALLOCATE(pool, in_column, a->columns));
    fill(a->rows, 1, row);
    fill(a->columns, 1, column);
    for (bool settled = false; !settled && sweeps > 0; sweeps--) {
        fill(a->columns, 0, in_column);
        for (Index i = 0; i < a->rows; i++) {
            double largest = 0;
            for (Offset k = a->start[i]; k < a->start[i + 1]; k++) {
                const Index j = a->column[k];
                const double size = scalar_abs(a->value[k]) * column[j] * (row ? row[i] : 1);
                largest = MAX(largest, size);
                in_column[j] = MAX(in_column[j], size);
            }
            in_row[i] = largest;
        }
        settled = rescale(a->columns, in_column, column);
        if (row && row != column)
            settled &= rescale(a->rows, in_row, row);
    }
    pool_release(in_row);
    pool_release(in_column);
    return OK;
}

static Status find(const ScaleInput *in, Mapping *mapping)
{
    const Csr *a = in->a;
    double *row = NULL, *column;
    TRY(ALLOCATE(in->pool, column, a->columns));
    if (in->symmetry.symmetric || in->symmetry.hermitian)
        row = column;
    else if (a->rows == a->columns) /* scaled rows would be another least squares problem */
        TRY(ALLOCATE(in->pool, row, a->rows));
    *mapping = (Mapping){.row_scale = row, .column_scale = column};
    return equilibrate(in->pool, a, spec_integer(in->spec, "sweeps"), row, column);
}

static const Param params[] = {
    {"sweeps", PARAM_INTEGER, "20", 1, 1000, NULL, "at most; it stops within 5% of the limit"},
    {0},
};

const ScaleMethod PER_FIELD(scale_ruiz) = {
    {"ruiz", NULL, "the largest entry of each row and column becomes 1", KEEPS_SYMMETRY, params,
     true},
    find,
};
