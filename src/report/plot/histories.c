/* Residuals and errors on a log scale, against the cost so far. */
#include "report/plot/runs.h"

/* A run that fails slowly would crowd those that converge into a corner, so the picture ends at
 * this multiple of the dearest of those. */
static const double PATIENCE = 3;

static double cost_limit(const RunPlot *plot)
{
    double dearest = 0;
    for (const PlottedRun *run = plot->run; run < plot->run + plot->runs; run++)
        if (run->outcome == OUTCOME_CONVERGED && run->rows > 0)
            dearest = fmax(dearest, run->row[run->rows - 1].cost);
    const double least = plot->cost == PLOT_SECONDS ? 0 : 10;
    return dearest > 0 ? PATIENCE * fmax(dearest, least) : INFINITY;
}

static bool knows_errors(const RunPlot *plot)
{
    for (const PlottedRun *run = plot->run; run < plot->run + plot->runs; run++)
        if (run->rows > 0 && !isnan(run->row[MIN(1, run->rows - 1)].error))
            return true;
    return false;
}

typedef struct {
    Figure *figure;
    Panel *panel;
    bool of_errors;
    double limit;
    bool has_zero;
} Histories;

static Status add_history(Histories *job, const PlottedRun *run, int style)
{
    Series *curve, *cross;
    TRY(panel_add_series(job->figure->pool, job->panel, DRAW_CURVE, style, run->rows, &curve));
    for (const PlottedRow *row = run->row; row < run->row + run->rows; row++) {
        const double value = job->of_errors ? row->error : row->residual;
        if (isnan(value) || isnan(row->cost))
            continue;
        if (row->cost > job->limit) {
            axis_cover(&job->panel->x, job->limit);
            job->panel->x.tight = true;
            return OK;
        }
        panel_add_point(job->panel, curve, row->cost, value);
        job->has_zero |= value == 0;
    }
    if (run->outcome == OUTCOME_CONVERGED || curve->points == 0)
        return OK;
    const Point end = curve->point[curve->points - 1];
    TRY(panel_add_series(job->figure->pool, job->panel, DRAW_CROSSES, style, 1, &cross));
    panel_add_point(job->panel, cross, end.x, end.y);
    return OK;
}

static Status fill_panel(const RunPlot *plot, bool of_errors, Figure *figure, Panel *panel)
{
    Histories job = {figure, panel, of_errors, cost_limit(plot), false};
    panel->x = cost_axis(plot->cost);
    panel->y =
        (Axis){of_errors ? "error in the max norm" : "relative residual", .logarithmic = true};
    axis_cover(&panel->x, 0);
    for (int r = 0; r < plot->runs; r++)
        TRY(add_history(&job, &plot->run[r], r));
    if (job.has_zero) {
        axis_cover(&panel->y, panel->y.low / 100);
        figure->footnote = "An exact zero lies on the lower edge.";
    }
    return OK;
}

Status figure_of_histories(Pool *pool, const RunPlot *plot, Figure *figure)
{
    const bool both = plot->measure == PLOT_BOTH && knows_errors(plot);
    TRY(figure_begin(pool, plot->run->name.matrix, 1 + both, (int)plot->runs, figure));
    for (int p = 0; p < figure->panels; p++)
        TRY(fill_panel(plot, p == 1 || plot->measure == PLOT_ERROR, figure, &figure->panel[p]));
    for (int r = 0; r < plot->runs; r++) {
        const PlottedRun *run = &plot->run[r];
        TRY(figure_text(pool, &figure->legend[r], LONG_TEXT,
                        run->outcome == OUTCOME_CONVERGED ? "%s" : "%s (%s)", run->name.label,
                        outcome_name(run->outcome)));
    }
    return OK;
}
