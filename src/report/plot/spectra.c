/* Eigenvalues: a line for each preconditioner, or a piece of the complex plane for each. */
#include "report/plot/figure.h"
#include "report/plot/plot.h"

/* Positive eigenvalues that span more than this factor get a log scale, on which the length of a
 * spectrum shows its condition number. */
static const double WIDE = 30;

/* An imaginary part below this share of the largest modulus is rounding, or too small to see. */
static const double FLAT = 1e-6;

static const char EIGENVALUE[] = "eigenvalue of the preconditioned matrix";

typedef struct {
    Axis real, imaginary, modulus;
} Extent;

static Extent extent_of(const PlottedSpectrum *spectrum)
{
    Extent extent = {0};
    for (Index k = 0; k < spectrum->count; k++) {
        axis_cover(&extent.real, creal(spectrum->eigenvalue[k]));
        axis_cover(&extent.imaginary, cimag(spectrum->eigenvalue[k]));
        axis_cover(&extent.modulus, cabs(spectrum->eigenvalue[k]));
    }
    return extent;
}

static bool is_real(const PlottedSpectrum *spectrum)
{
    const Extent extent = extent_of(spectrum);
    return fmax(-extent.imaginary.low, extent.imaginary.high) <= FLAT * extent.modulus.high;
}

static Status name_spectrum(Pool *pool, const PlottedSpectrum *spectrum, const char **name)
{
    const char *remark = spectrum->only_extreme ? " (extremes)" : "";
    return figure_text(pool, name, SHORT_TEXT, "%s%s", spectrum->label,
                       spectrum->count == 0 ? " (failed)" : remark);
}

static Status draw_lines(const PlottedSpectrum *spectrum, int count, Figure *figure)
{
    Panel *panel = figure->panel;
    const char **names;
    TRY(ALLOCATE(figure->pool, names, count));
    panel->x = (Axis){EIGENVALUE, .tight = true};
    panel->y = (Axis){.downwards = true, .tight = true, .covers = true, 0, count, names};
    for (int s = 0; s < count; s++) {
        Series *bars;
        TRY(name_spectrum(figure->pool, &spectrum[s], &names[s]));
        TRY(panel_add_series(figure->pool, panel, DRAW_BARS, 0, spectrum[s].count, &bars));
        for (Index k = 0; k < spectrum[s].count; k++)
            panel_add_point(panel, bars, creal(spectrum[s].eigenvalue[k]), s + 0.5);
    }
    const double low = panel->x.low, high = panel->x.high;
    panel->x.logarithmic = low > 0 && high > WIDE * low;
    if (panel->x.logarithmic) {
        axis_cover(&panel->x, low * pow(low / high, 0.03));
        axis_cover(&panel->x, high / pow(low / high, 0.03));
    } else {
        const double margin = 0.03 * (fmax(high, 0) - fmin(low, 0));
        axis_cover(&panel->x, low > 0 ? 0 : low - margin);
        axis_cover(&panel->x, high < 0 ? 0 : high + margin);
    }
    return OK;
}

static Axis axis_around(const char *label, const Axis *data, double radius)
{
    Axis axis = {label, .tight = true};
    axis_cover(&axis, data->low / 2 + data->high / 2 - radius);
    axis_cover(&axis, data->low / 2 + data->high / 2 + radius);
    return axis;
}

/* A square that holds the origin, since the distance from it is what decides convergence. */
static Status draw_plane(Pool *pool, const PlottedSpectrum *spectrum, Panel *panel)
{
    Extent extent = extent_of(spectrum);
    axis_cover(&extent.real, 0);
    axis_cover(&extent.imaginary, 0);
    const double side =
        fmax(extent.real.high - extent.real.low, extent.imaginary.high - extent.imaginary.low);
    panel->x = axis_around("real part", &extent.real, side > 0 ? 0.55 * side : 1);
    panel->y = axis_around("imaginary part", &extent.imaginary, side > 0 ? 0.55 * side : 1);
    panel->aspect = 1;
    Series *dots;
    TRY(panel_add_series(pool, panel, DRAW_DOTS, 0, spectrum->count, &dots));
    for (Index k = 0; k < spectrum->count; k++)
        panel_add_point(panel, dots, creal(spectrum->eigenvalue[k]),
                        cimag(spectrum->eigenvalue[k]));
    return name_spectrum(pool, spectrum, &panel->title);
}

Status plot_spectra(Pool *pool, const char *target, const char *matrix,
                    const PlottedSpectrum *spectrum, int count)
{
    if (count == 0)
        return OK;
    bool all_real = true;
    for (int s = 0; s < count; s++)
        all_real &= is_real(&spectrum[s]);
    Pool *scratch;
    Figure figure;
    TRY(pool_create(pool, &scratch));
    TRY(figure_begin(scratch, matrix, all_real ? 1 : count, 0, &figure));
    if (all_real)
        TRY(draw_lines(spectrum, count, &figure));
    for (int s = 0; s < count && !all_real; s++)
        TRY(draw_plane(scratch, &spectrum[s], &figure.panel[s]));
    TRY(figure_write(&figure, target));
    pool_free(scratch);
    return OK;
}
