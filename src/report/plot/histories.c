/* Residuals and errors on a log scale, against the cost so far. */
#include "report/plot/runs.h"

/* A run that fails slowly would crowd those that converge into a corner, so the picture ends at
 * this multiple of the dearest of those. */
static const double PATIENCE = 3;

/* If most runs that converge cost less than this share of the dearest, the cost gets a log scale.
 */
static const double CHEAP = 0.05;

/* NaN for a run that did not converge. */
static double final_cost(const PlottedRun *run)
{
    return run->outcome == OUTCOME_CONVERGED && run->rows > 0 ? run->row[run->rows - 1].cost : NAN;
}

/* Also gives the cost at which the picture ends. */
static Axis choose_cost_axis(const RunPlot *plot, double *limit)
{
    double dearest = 0;
    int64_t balance = 0;
    for (const PlottedRun *run = plot->run; run < plot->run + plot->runs; run++)
        dearest = fmax(dearest, final_cost(run));
    for (const PlottedRun *run = plot->run; run < plot->run + plot->runs; run++)
        balance += (final_cost(run) < CHEAP * dearest) - (final_cost(run) >= CHEAP * dearest);
    const double least = plot->cost == PLOT_SECONDS ? 0 : 10;
    *limit = dearest > 0 ? PATIENCE * fmax(dearest, least) : INFINITY;
    Axis axis = cost_axis(plot->cost);
    axis.logarithmic = balance > 0;
    axis_cover(&axis, 0);
    return axis;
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
    Histories job = {figure, panel, .of_errors = of_errors};
    panel->x = choose_cost_axis(plot, &job.limit);
    panel->y =
        (Axis){of_errors ? "error in the max norm" : "relative residual", .logarithmic = true};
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
