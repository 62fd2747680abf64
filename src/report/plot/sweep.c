/* The cost of a run against the swept value, with one curve for each choice of all else. */
#include "report/plot/runs.h"

#include <stdlib.h>
#include <string.h>

/* Numbers that span more than this factor get a log scale. */
static const double WIDE = 30;

typedef struct {
    int family;
    double value; /* NaN in a run that is not swept: its cost is drawn as a level line */
    double cost;  /* NaN if it failed */
    const PlottedRun *run;
} Sample;

static int by_family_and_value(const void *left, const void *right)
{
    const Sample *a = left, *b = right;
    if (a->family != b->family)
        return a->family - b->family;
    return islessgreater(a->value, b->value) ? (a->value > b->value ? 1 : -1)
                                             : (a->run > b->run) - (a->run < b->run);
}

static const char *family_of(const PlottedRun *run)
{
    return run->name.swept_key ? run->name.family : run->name.label;
}

static bool same_family(const PlottedRun *a, const PlottedRun *b)
{
    return !a->name.swept_key == !b->name.swept_key && strcmp(family_of(a), family_of(b)) == 0;
}

/* Sorts the runs into their families, and gives the number of those. */
static int find_samples(const RunPlot *plot, Sample *sample)
{
    int families = 0;
    for (int64_t r = 0; r < plot->runs; r++) {
        const PlottedRun *run = &plot->run[r];
        int64_t kin = r - 1;
        while (kin >= 0 && !same_family(&plot->run[kin], run))
            kin--;
        sample[r] = (Sample){kin < 0 ? families++ : sample[kin].family,
                             run->name.swept_key ? run->name.swept_value : NAN,
                             run->outcome == OUTCOME_CONVERGED ? run->cost : NAN, run};
    }
    qsort(sample, (size_t)plot->runs, sizeof *sample, by_family_and_value);
    return families;
}

/* The swept keys, each once. */
static Status name_keys(Pool *pool, const RunPlot *plot, const char **keys)
{
    *keys = "";
    for (const PlottedRun *run = plot->run; run < plot->run + plot->runs; run++)
        if (run->name.swept_key && !strstr(*keys, run->name.swept_key))
            TRY(figure_text(pool, keys, LONG_TEXT, "%s%s%s", *keys, **keys ? ", " : "",
                            run->name.swept_key));
    return OK;
}

/* Whether most values crowd at the lower end of the axis, as those of a geometric sweep do. */
static bool is_crowded(const Axis *axis, const Sample *sample, int64_t count)
{
    int64_t balance = 0;
    for (int64_t r = 0; r < count; r++)
        balance += (sample[r].value < axis->high / 4) - (sample[r].value >= axis->high / 4);
    return balance > 0;
}

static void choose_axes(const RunPlot *plot, const Sample *sample, Panel *panel)
{
    panel->x.whole = true;
    panel->y = cost_axis(plot->cost);
    for (int64_t r = 0; r < plot->runs; r++) {
        axis_cover(&panel->x, sample[r].value);
        axis_cover(&panel->y, sample[r].cost);
        panel->x.whole &= isnan(sample[r].value) || sample[r].value == floor(sample[r].value);
    }
    panel->x.logarithmic = panel->x.tight = panel->x.low > 0 &&
                                            panel->x.high > WIDE * panel->x.low &&
                                            is_crowded(&panel->x, sample, plot->runs);
    panel->y.logarithmic = panel->y.low > 0 && panel->y.high > WIDE * panel->y.low;
    if (panel->y.logarithmic || !panel->y.covers)
        return;
    /* Keeps the least cost clear of the frame, and the greatest of the crosses. */
    const double margin = 0.04 * (panel->y.high - panel->y.low);
    axis_cover(&panel->y, fmax(0, panel->y.low - margin));
    axis_cover(&panel->y, panel->y.high + margin);
}

static Status add_family(Figure *figure, const Sample *first, const Sample *end)
{
    const char *name = family_of(first->run);
    Panel *panel = figure->panel;
    const int style = first->family;
    const char **legend = &figure->legend[style];
    Series *curve, *crosses;
    if (isnan(first->value)) {
        if (isnan(first->cost))
            return figure_text(figure->pool, legend, LONG_TEXT, "%s (%s)", name,
                               outcome_name(first->run->outcome));
        TRY(panel_add_series(figure->pool, panel, DRAW_CURVE, style, 2, &curve));
        panel_add_point(panel, curve, -INFINITY, first->cost);
        panel_add_point(panel, curve, INFINITY, first->cost);
        return figure_text(figure->pool, legend, LONG_TEXT, "%s: %.6g", name, first->cost);
    }
    TRY(panel_add_series(figure->pool, panel, DRAW_SAMPLES, style, end - first, &curve));
    TRY(panel_add_series(figure->pool, panel, DRAW_CROSSES, style, end - first, &crosses));
    const Sample *best = first;
    for (const Sample *sample = first; sample < end; sample++) {
        panel_add_point(panel, curve, sample->value, sample->cost);
        if (isnan(sample->cost))
            panel_add_point(panel, crosses, sample->value, INFINITY);
        best = isnan(best->cost) || sample->cost < best->cost ? sample : best;
    }
    if (crosses->points > 0)
        figure->footnote = "A cross on the upper edge is a run that did not converge.";
    if (isnan(best->cost))
        return figure_text(figure->pool, legend, LONG_TEXT, "%s (none converged)", name);
    return figure_text(figure->pool, legend, LONG_TEXT, "%s: least %.6g, at %.6g", name, best->cost,
                       best->value);
}

Status figure_of_sweep(Pool *pool, const RunPlot *plot, Figure *figure)
{
    Sample *sample;
    TRY(ALLOCATE(pool, sample, plot->runs));
    TRY(figure_begin(pool, plot->run->name.matrix, 1, find_samples(plot, sample), figure));
    TRY(name_keys(pool, plot, &figure->panel->x.label));
    choose_axes(plot, sample, figure->panel);
    for (const Sample *first = sample, *end = sample; first < sample + plot->runs; first = end) {
        while (end < sample + plot->runs && end->family == first->family)
            end++;
        TRY(add_family(figure, first, end));
    }
    return OK;
}
