/* Sparsity patterns. A large matrix is drawn in cells of many positions, shaded by their entries.
 */
#include "report/plot/figure.h"
#include "report/plot/plot.h"

#include <stdlib.h>

enum { MAX_CELLS = 240 };

/* A panel is at most this many times as long as it is wide. */
static const double THINNEST = 4;

/* Counts the entries of each cell, and gives the bandwidth. `position` may be NULL. */
static Index count_entries(const Csr *a, const Index *position, const Raster *raster, Offset *count)
{
    Index bandwidth = 0;
    for (Index row = 0; row < a->rows; row++) {
        const Index i = position ? position[row] : row;
        Offset *line = count + (Offset)i * raster->rows / a->rows * raster->columns;
        for (Offset k = a->start[row]; k < a->start[row + 1]; k++) {
            const Index j = position ? position[a->column[k]] : a->column[k];
            line[(Offset)j * raster->columns / a->columns]++;
            bandwidth = MAX(bandwidth, abs(i - j));
        }
    }
    return bandwidth;
}

/* Each lighter shade has a tenth of the entries. */
static void shade_cells(const Offset *count, const Raster *raster)
{
    const int cells = raster->rows * raster->columns;
    Offset most = 0;
    for (int c = 0; c < cells; c++)
        most = MAX(most, count[c]);
    for (int c = 0; c < cells; c++)
        raster->shade[c] = (count[c] > 0) + (100 * count[c] > most) + (10 * count[c] > most);
}

static Axis index_axis(const char *label, Index count, bool downwards)
{
    return (Axis){label, .whole = true, downwards, .tight = true, .covers = true, 0.5, count + 0.5};
}

static Status draw_pattern(Pool *pool, const Csr *a, const PlottedOrder *order, Panel *panel)
{
    Raster *raster = &panel->raster;
    Index *position = NULL;
    Offset *count;
    *raster = (Raster){MAX(1, MIN(a->rows, MAX_CELLS)), MAX(1, MIN(a->columns, MAX_CELLS)), NULL};
    TRY(ALLOCATE(pool, raster->shade, raster->rows * raster->columns));
    TRY(ALLOCATE_ZEROED(pool, count, raster->rows * raster->columns));
    if (order->row_from)
        TRY(permutation_invert(pool, a->rows, order->row_from, &position));
    const Index bandwidth = count_entries(a, position, raster, count);
    shade_cells(count, raster);
    panel->x = index_axis("column", a->columns, false);
    panel->y = index_axis("row", a->rows, true);
    panel->aspect = fmin(fmax((double)a->rows / MAX(a->columns, 1), 1 / THINNEST), THINNEST);
    return figure_text(pool, &panel->title, SHORT_TEXT, "%s: bandwidth %d", order->label,
                       bandwidth);
}

Status plot_patterns(Pool *pool, const char *target, const char *matrix, const Csr *a,
                     const PlottedOrder *order, int count)
{
    if (count == 0)
        return OK;
    Pool *scratch;
    Figure figure;
    TRY(pool_create(pool, &scratch));
    TRY(figure_begin(scratch, matrix, count, 0, &figure));
    for (int k = 0; k < count; k++)
        TRY(draw_pattern(scratch, a, &order[k], &figure.panel[k]));
    TRY(figure_text(scratch, &figure.footnote, LONG_TEXT, "%d x %d, %lld entries", a->rows,
                    a->columns, (long long)csr_entries(a)));
    TRY(figure_write(&figure, target));
    pool_free(scratch);
    return OK;
}
