/* The three pictures of runs, and what they keep of each. */
#ifndef ITSOLVE_REPORT_PLOT_RUNS_H
#define ITSOLVE_REPORT_PLOT_RUNS_H

#include "report/plot/figure.h"
#include "report/plot/plot.h"

typedef struct {
    double cost, residual, error;
} PlottedRow;

typedef struct PlottedRun {
    RunName name;
    Outcome outcome;
    double cost;
    PlottedRow *row; /* only where the picture may be of histories */
    int64_t rows;
} PlottedRun;

/* An axis for the cost, and the name of its unit. */
Axis cost_axis(PlotCost cost);

Status figure_of_histories(Pool *pool, const RunPlot *plot, Figure *figure);
Status figure_of_sweep(Pool *pool, const RunPlot *plot, Figure *figure);
Status figure_of_profile(Pool *pool, const RunPlot *plot, Figure *figure);

#endif
