/* Pictures. `target` is the value of --plot: a file that ends in .svg, "-" for SVG on standard
 * output, or "term" for a drawing in characters there. Names and labels may hold any bytes. */
#ifndef ITSOLVE_REPORT_PLOT_PLOT_H
#define ITSOLVE_REPORT_PLOT_PLOT_H

#include "solve/result.h"
#include "sparse/csr.h"

/* Whether the target is of a known kind (else FAIL_USAGE) and can be written. Call it first. */
Status plot_check(const char *target);

/* Whether the picture goes to standard output. */
bool plot_uses_stdout(const char *target);

/* --plot-x. Sweeps and profiles take it as the cost of a run. */
typedef enum { PLOT_ITERATIONS, PLOT_SECONDS, PLOT_MULTIPLICATIONS } PlotCost;

/* --plot-y. PLOT_BOTH leaves out the error where no history has it. */
typedef enum { PLOT_BOTH, PLOT_RESIDUAL, PLOT_ERROR } PlotMeasure;

/* Several matrices give a performance profile; a sweep gives the cost against the swept value;
 * anything else gives the histories. Starts as (RunPlot){pool, cost, measure}. */
typedef struct {
    Pool *pool;
    PlotCost cost;
    PlotMeasure measure;
    struct PlottedRun *run;
    int64_t runs, capacity;
} RunPlot;

typedef struct {
    const char *matrix;
    const char *label;     /* names the method alike on every matrix */
    const char *swept_key; /* NULL in a run that is no part of a sweep */
    double swept_value;
    const char *family; /* the label of the runs that differ in that value alone */
} RunName;

/* Copies what the picture needs, so the name and the result may be freed. Failed runs count too. */
Status plot_add_run(RunPlot *plot, RunName name, const Result *result);

Status plot_runs(const RunPlot *plot, const char *target);

typedef struct {
    const char *label;
    const double complex *eigenvalue;
    Index count;       /* 0 for a set-up that failed */
    bool only_extreme; /* these are not all the eigenvalues */
} PlottedSpectrum;

/* One line each if all eigenvalues are real, else the complex plane. */
Status plot_spectra(Pool *pool, const char *target, const char *matrix,
                    const PlottedSpectrum *spectrum, int count);

typedef struct {
    const char *label;     /* the name of the ordering */
    const Index *row_from; /* from order_find: NULL keeps the order */
} PlottedOrder;

/* The sparsity pattern under each of the orderings, side by side. */
Status plot_patterns(Pool *pool, const char *target, const char *matrix, const Csr *a,
                     const PlottedOrder *order, int count);

#endif
