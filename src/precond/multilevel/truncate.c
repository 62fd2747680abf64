#include "precond/multilevel/truncate.h"

void row_truncate(RowSum *row, Index fixed, Index keep)
{
    Index *column = row->column;
    Scalar *weight = row->sum;
    if (row->count <= keep)
        return;
    Scalar kept = 0, dropped = 0;
    for (Index k = 0; k < keep; k++) {
        Index best = k;
        double largest = 0;
        for (Index l = k; k >= fixed && l < row->count; l++) {
            const double size = scalar_abs_squared(weight[column[l]]);
            best = size > largest ? l : best;
            largest = MAX(largest, size);
        }
        const Index j = column[best];
        column[best] = column[k];
        column[k] = j;
        kept += weight[j];
    }
    for (Index k = keep; k < row->count; k++)
        dropped += row_take(row, column[k]);
    /* Weights of one sign grow by at most count / keep. More comes of cancellation. */
    const bool sound = scalar_abs(dropped) < row->count * scalar_abs(kept);
    for (Index k = 0; sound && k < keep; k++)
        weight[column[k]] *= 1 + dropped / kept;
    row->count = keep;
}
