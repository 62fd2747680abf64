/* A picture as plain data. Each kind of plot fills one in; svg.c and term.c draw it. */
#ifndef ITSOLVE_REPORT_PLOT_FIGURE_H
#define ITSOLVE_REPORT_PLOT_FIGURE_H

#include "base/pool.h"
#include "report/plot/axis.h"

#include <stdio.h>

typedef struct {
    double x, y;
} Point;

typedef enum {
    DRAW_CURVE,   /* a line, with a few markers to tell it by */
    DRAW_SAMPLES, /* a line with a marker at each point, broken where y is NaN */
    DRAW_DOTS,
    DRAW_BARS,    /* a short upright stroke at each point */
    DRAW_CROSSES, /* where runs failed */
} Drawing;

typedef struct Series {
    Drawing drawing;
    int style; /* chooses colour, dashes and marker; the number of its line in the legend */
    Point *point;
    int64_t points;
    struct Series *next;
} Series;

enum { SHADES = 3 };

/* Cells that fill a panel, row after row from the top: 0 for blank, up to SHADES. */
typedef struct {
    int rows, columns;
    uint8_t *shade;
} Raster;

typedef struct {
    const char *title; /* or NULL */
    Axis x, y;
    double aspect; /* height over width where the data fixes it, else 0 */
    Series *series, *last;
    Raster raster;
} Panel;

typedef struct {
    Pool *pool;
    const char *title;
    Panel *panel;
    int panels;
    const char **legend;
    int legend_lines;
    const char *footnote; /* or NULL */
} Figure;

/* Any text in a figure must be a literal or come from here: valid UTF-8 without control characters,
 * shortened in the middle to `longest` characters. */
enum { SHORT_TEXT = 40, LONG_TEXT = 80 };
Status figure_text(Pool *pool, const char **text, int longest, const char *format, ...)
    PRINTF_LIKE(4, 5);

/* Of a title that is a path, the folders are left out. */
Status figure_begin(Pool *pool, const char *title, int panels, int legend_lines, Figure *figure);

/* A series with no points yet, and room for so many. */
Status panel_add_series(Pool *pool, Panel *panel, Drawing drawing, int style, int64_t room,
                        Series **series);

/* Adds a point, and widens the panel's axes to hold it. */
void panel_add_point(Panel *panel, Series *series, double x, double y);

/* Where on a curve its k-th of `markers` markers lies, as fractions of the panel. Curves that
 * coincide have theirs in different places. */
Point panel_marker(const Panel *panel, const Series *curve, int k, int markers);

/* A point as fractions of the panel. */
static inline Point panel_fractions(const Panel *panel, Point point)
{
    return (Point){axis_fraction(&panel->x, point.x), axis_fraction(&panel->y, point.y)};
}

/* Rounds the axes, and draws. */
Status figure_write(Figure *figure, const char *target);

void figure_draw_svg(const Figure *figure, FILE *stream);
Status figure_draw_term(const Figure *figure, FILE *stream);

#endif
