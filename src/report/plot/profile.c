/* A performance profile (Dolan & More 2002): for each method, the share of the systems that it
 * solves at no more than x times the cost of the best method on each. */
#include "report/plot/runs.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    const char **label;
    int methods;
    int *method;   /* of each run */
    double *ratio; /* of each run; infinite if it failed */
    int systems;
} Profile;

/* A run without a single iteration counts as one, so that ratios exist. */
static double cost_of(const RunPlot *plot, int64_t r)
{
    const PlottedRun *run = &plot->run[r];
    if (run->outcome != OUTCOME_CONVERGED || isnan(run->cost))
        return INFINITY;
    return fmax(run->cost, plot->cost == PLOT_SECONDS ? DBL_EPSILON : 1);
}

static void find_methods(const RunPlot *plot, Profile *profile)
{
    for (int64_t r = 0; r < plot->runs; r++) {
        int m = 0;
        while (m < profile->methods && strcmp(profile->label[m], plot->run[r].name.label) != 0)
            m++;
        profile->label[m] = plot->run[r].name.label;
        profile->method[r] = m;
        profile->methods = MAX(profile->methods, m + 1);
    }
}

/* The runs on one system follow one another, and have each method once at most. */
static bool joins_system(const RunPlot *plot, const Profile *profile, int64_t first, int64_t r)
{
    for (int64_t other = first; other < r; other++)
        if (profile->method[other] == profile->method[r])
            return false;
    return strcmp(plot->run[r].name.matrix, plot->run[first].name.matrix) == 0;
}

static void find_ratios(const RunPlot *plot, Profile *profile)
{
    for (int64_t first = 0, end = 0; first < plot->runs; first = end, profile->systems++) {
        double best = DBL_MAX;
        for (; end < plot->runs && joins_system(plot, profile, first, end); end++)
            best = fmin(best, cost_of(plot, end));
        for (int64_t r = first; r < end; r++)
            profile->ratio[r] = cost_of(plot, r) / best;
    }
}

static int ascending(const void *left, const void *right)
{
    const double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

static Status add_method(const RunPlot *plot, const Profile *profile, int m, Figure *figure)
{
    Panel *panel = figure->panel;
    Series *steps;
    double *ratio;
    int solved = 0;
    TRY(ALLOCATE(figure->pool, ratio, profile->systems));
    for (int64_t r = 0; r < plot->runs; r++)
        if (profile->method[r] == m && isfinite(profile->ratio[r]))
            ratio[solved++] = profile->ratio[r];
    qsort(ratio, (size_t)solved, sizeof *ratio, ascending);

    const double percent = 100.0 / profile->systems;
    int k = 0;
    while (k < solved && ratio[k] == 1)
        k++;
    TRY(panel_add_series(figure->pool, panel, DRAW_CURVE, m, 2 * solved + 2, &steps));
    panel_add_point(panel, steps, 1, percent * k);
    for (; k < solved; k++) {
        panel_add_point(panel, steps, ratio[k], percent * k);
        panel_add_point(panel, steps, ratio[k], percent * (k + 1));
    }
    panel_add_point(panel, steps, INFINITY, percent * solved);
    return figure_text(figure->pool, &figure->legend[m], LONG_TEXT, "%s: solves %d",
                       profile->label[m], solved);
}

Status figure_of_profile(Pool *pool, const RunPlot *plot, Figure *figure)
{
    Profile profile = {0};
    TRY(ALLOCATE(pool, profile.label, plot->runs));
    TRY(ALLOCATE(pool, profile.method, plot->runs));
    TRY(ALLOCATE(pool, profile.ratio, plot->runs));
    find_methods(plot, &profile);
    find_ratios(plot, &profile);

    char title[LONG_TEXT];
    snprintf(title, sizeof title, "Performance profile on %d systems", profile.systems);
    TRY(figure_begin(pool, title, 1, profile.methods, figure));
    Panel *panel = figure->panel;
    panel->x = (Axis){.logarithmic = true, .tight = true};
    panel->y = (Axis){"% of the systems solved", .tight = true, .covers = true, -2, 102};
    TRY(figure_text(pool, &panel->x.label, LONG_TEXT, "%s, at most this many times the best",
                    cost_axis(plot->cost).label));
    for (int m = 0; m < profile.methods; m++)
        TRY(add_method(plot, &profile, m, figure));
    axis_cover(&panel->x, fmax(2, pow(panel->x.high, 1.08)));
    return OK;
}
