#include "report/plot/runs.h"

#include <string.h>

Axis cost_axis(PlotCost cost)
{
    static const char *const labels[] = {
        [PLOT_ITERATIONS] = "iterations",
        [PLOT_SECONDS] = "seconds of set-up and solve",
        [PLOT_MULTIPLICATIONS] = "multiplications per unknown",
    };
    return (Axis){.label = labels[cost], .whole = cost == PLOT_ITERATIONS};
}

static double choose_cost(PlotCost cost, int64_t iterations, double seconds, double multiplications)
{
    if (cost == PLOT_SECONDS)
        return seconds;
    return cost == PLOT_ITERATIONS || iterations == 0 ? (double)iterations : multiplications;
}

static Status copy_history(const RunPlot *plot, const Result *result, PlottedRun *run)
{
    run->rows = result->history_rows;
    TRY(ALLOCATE(plot->pool, run->row, run->rows));
    for (int64_t i = 0; i < run->rows; i++) {
        const HistoryRow *row = &result->history[i];
        run->row[i] = (PlottedRow){
            choose_cost(plot->cost, row->iteration, row->seconds, row->multiplications),
            row->relative_residual, row->error};
    }
    return OK;
}

static Status keep_text(Pool *pool, const char **text)
{
    char *copy;
    TRY(pool_printf(pool, &copy, "%s", *text));
    *text = copy;
    return OK;
}

static bool has_first_matrix(const RunPlot *plot, const PlottedRun *run)
{
    return strcmp(run->name.matrix, plot->run->name.matrix) == 0;
}

Status plot_add_run(RunPlot *plot, RunName name, const Result *result)
{
    if (plot->runs == plot->capacity) {
        plot->capacity = MAX(16, 2 * plot->capacity);
        TRY(REALLOCATE(plot->pool, plot->run, plot->capacity));
    }
    PlottedRun *run = &plot->run[plot->runs++];
    *run = (PlottedRun){
        .name = name,
        .outcome = result->outcome,
        .cost = choose_cost(plot->cost, result->iterations,
                            result->setup_seconds + result->solve_seconds,
                            result->multiplications * (double)result->iterations),
    };
    TRY(keep_text(plot->pool, &run->name.matrix));
    TRY(keep_text(plot->pool, &run->name.label));
    if (!name.swept_key)
        return has_first_matrix(plot, run) ? copy_history(plot, result, run) : OK;
    TRY(keep_text(plot->pool, &run->name.swept_key));
    return keep_text(plot->pool, &run->name.family);
}

Status plot_runs(const RunPlot *plot, const char *target)
{
    if (plot->runs == 0)
        return OK;
    bool several = false, swept = false;
    for (const PlottedRun *run = plot->run; run < plot->run + plot->runs; run++) {
        several |= !has_first_matrix(plot, run);
        swept |= run->name.swept_key != NULL;
    }
    Pool *pool;
    Figure figure;
    TRY(pool_create(plot->pool, &pool));
    TRY((several ? figure_of_profile
         : swept ? figure_of_sweep
                 : figure_of_histories)(pool, plot, &figure));
    TRY(figure_write(&figure, target));
    pool_free(pool);
    return OK;
}
