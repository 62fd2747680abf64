/* A figure as SVG 1.1. Lengths are in pixels. What is written depends on the pixels that the data
 * covers, not on the number of its points. */
#include "report/plot/figure.h"

#include "report/escape.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LINE = 18, PAD = 12, TICK = 4, SAMPLE = 38, MARKERS_A_CURVE = 6 };

/* A generous mean width of a character. */
static const double LETTER = 6.8;

/* Okabe and Ito's colours, which stay apart under colour-blindness, without the pale yellow. The
 * three lengths have no common factor, so 210 styles differ. */
static const char *const colours[] = {"#0072b2", "#d55e00", "#009e73", "#000",
                                      "#cc79a7", "#e69f00", "#56b4e9"};
static const char *const dashes[] = {"none", "7 3", "2 2.5", "9 3 2 3", "13 4"};
static const char *const markers[] = {
    "m-3.2 0a3.2 3.2 0 1 0 6.4 0a3.2 3.2 0 1 0-6.4 0z",
    "m-2.8-2.8h5.6v5.6h-5.6z",
    "m0-4l3.7 6.4h-7.4z",
    "m0-4l4 4l-4 4l-4-4z",
    "m0 4l3.7-6.4h-7.4z",
    "m4 0l-6.4 3.7v-7.4z",
};

typedef struct {
    double left, top, width, height;
} Box;

/* One panel and its place. */
typedef struct {
    FILE *out;
    const Panel *panel;
    Box box;
} Frame;

static void put_escaped(FILE *out, const char *text)
{
    for (; *text; text++) {
        if (strchr("<>&\"'", *text))
            fprintf(out, "&#%d;", *text);
        else
            fputc(*text, out);
    }
}

static void put_text(FILE *out, double x, double y, const char *attributes, const char *text)
{
    fprintf(out, "<text x=\"%.1f\" y=\"%.1f\" %s>", x, y, attributes);
    put_escaped(out, text);
    fputs("</text>\n", out);
}

static const char START[] = "text-anchor=\"start\"", MIDDLE[] = "text-anchor=\"middle\"",
                  END[] = "text-anchor=\"end\"";

static double text_width(const char *text)
{
    return LETTER * safe_width(text);
}

static Point pixel(const Frame *frame, Point fractions)
{
    const Box *box = &frame->box;
    return (Point){box->left + box->width * fractions.x,
                   box->top + box->height * (1 - fractions.y)};
}

static Point place(const Frame *frame, Point point)
{
    return pixel(frame, panel_fractions(frame->panel, point));
}

static void put_point(FILE *out, char command, Point at, const char *shape)
{
    fprintf(out, "%c%g %g%s", command, round(10 * at.x) / 10, round(10 * at.y) / 10, shape);
}

static void open_path(FILE *out, const char *kind, int style, const char *attributes)
{
    fprintf(out, "<path class=\"%s\" stroke=\"%s\" %s d=\"", kind,
            colours[(size_t)style % COUNT_OF(colours)], attributes);
}

static void open_line(FILE *out, const char *kind, int style)
{
    char attributes[80];
    snprintf(attributes, sizeof attributes, "fill=\"none\" stroke-dasharray=\"%s\"",
             dashes[(size_t)style % COUNT_OF(dashes)]);
    open_path(out, kind, style, attributes);
}

/* Gives the shape to put at each point. */
static const char *open_markers(FILE *out, int style)
{
    open_path(out, "markers", style, "fill=\"#fff\" stroke-width=\"1.3\"");
    return markers[(size_t)style % COUNT_OF(markers)];
}

static void close_path(FILE *out)
{
    fputs("\"/>\n", out);
}

/* Of the points in one column of pixels, only the first, the extremes and the last show. Puts those
 * from point `first` on, and gives the point after them. */
static int64_t put_column(const Frame *frame, const Series *series, int64_t first, char command)
{
    const Point *point = series->point;
    const double column = floor(place(frame, point[first]).x);
    int64_t last = first, low = first, high = first;
    while (last + 1 < series->points && !isnan(point[last + 1].y) &&
           floor(place(frame, point[last + 1]).x) == column) {
        last++;
        low = point[last].y < point[low].y ? last : low;
        high = point[last].y > point[high].y ? last : high;
    }
    const int64_t shown[] = {first, MIN(low, high), MAX(low, high), last};
    for (size_t k = 0; k < COUNT_OF(shown); k++, command = 'L')
        if (k == 0 || shown[k] != shown[k - 1])
            put_point(frame->out, command, place(frame, point[shown[k]]), "");
    return last + 1;
}

static void draw_line(const Frame *frame, const Series *series)
{
    open_line(frame->out, "curve", series->style);
    for (int64_t i = 0; i < series->points;) {
        const bool joined = i > 0 && !isnan(series->point[i - 1].y);
        i = isnan(series->point[i].y) ? i + 1 : put_column(frame, series, i, joined ? 'L' : 'M');
    }
    close_path(frame->out);
}

/* Ends an open path with a shape at each point, but only one in a cell of `spacing` pixels. */
static void stamp(const Frame *frame, const Series *series, const char *shape, double spacing)
{
    enum { CELLS = 1024 };
    uint8_t taken[CELLS][CELLS / 8] = {{0}};
    for (int64_t i = 0; i < series->points; i++) {
        const Point at = place(frame, series->point[i]);
        const int row = (int)fmin((at.y - frame->box.top) / spacing, CELLS - 1);
        const int column = (int)fmin((at.x - frame->box.left) / spacing, CELLS - 1);
        if (isnan(series->point[i].y) || (taken[row][column / 8] >> column % 8 & 1))
            continue;
        taken[row][column / 8] |= (uint8_t)(1 << column % 8);
        put_point(frame->out, 'M', at, shape);
    }
    close_path(frame->out);
}

static void draw_curve(const Frame *frame, const Series *series)
{
    draw_line(frame, series);
    const double length = place(frame, series->point[series->points - 1]).x - frame->box.left;
    const int count = (int)fmin(MARKERS_A_CURVE, 2 + length / 40);
    const char *shape = open_markers(frame->out, series->style);
    for (int k = 0; k < count; k++)
        put_point(frame->out, 'M', pixel(frame, panel_marker(frame->panel, series, k, count)),
                  shape);
    close_path(frame->out);
}

static void draw_series(const Frame *frame, const Series *series)
{
    FILE *out = frame->out;
    switch (series->drawing) {
    case DRAW_CURVE:
        draw_curve(frame, series);
        break;
    case DRAW_SAMPLES:
        draw_line(frame, series);
        stamp(frame, series, open_markers(out, series->style), 4);
        break;
    case DRAW_DOTS:
        open_path(out, "dots", series->style, "stroke-width=\"3.4\" stroke-linecap=\"round\"");
        stamp(frame, series, "h.1", 1);
        break;
    case DRAW_BARS:
        open_path(out, "bars", series->style, "stroke-width=\"1\"");
        stamp(frame, series, "m0-10v20", 0.6);
        break;
    case DRAW_CROSSES:
        open_path(out, "failures", series->style, "stroke-width=\"2\"");
        stamp(frame, series, "m-4-4l8 8m0-8l-8 8", 1);
        break;
    }
}

/* One stroke for each run of cells in a row. */
static void draw_raster(const Frame *frame)
{
    static const char *const tones[SHADES] = {"#8fbbdb", "#3f86ba", "#083c66"};
    const Raster *raster = &frame->panel->raster;
    const Box *box = &frame->box;
    fprintf(frame->out,
            "<g transform=\"translate(%g %g) scale(%g %g) translate(0 .5)\" stroke-width=\"1\" "
            "shape-rendering=\"crispEdges\">\n",
            box->left, box->top, box->width / raster->columns, box->height / raster->rows);
    for (int shade = 1; shade <= SHADES; shade++) {
        fprintf(frame->out, "<path class=\"cells\" stroke=\"%s\" d=\"M0 0", tones[shade - 1]);
        for (int i = 0, pen_i = 0, pen_j = 0; i < raster->rows; i++) {
            const uint8_t *row = raster->shade + i * raster->columns;
            for (int j = 0, end = 0; j < raster->columns; j = ++end) {
                while (end < raster->columns && row[end] == shade)
                    end++;
                if (end == j)
                    continue;
                fprintf(frame->out, "m%d %dh%d", j - pen_j, i - pen_i, end - j);
                pen_i = i;
                pen_j = end;
            }
        }
        close_path(frame->out);
    }
    fputs("</g>\n", frame->out);
}

static double tick_width(const Tick *tick)
{
    return text_width(tick->text) + (tick->power ? 10 : 0);
}

static void put_tick(FILE *out, double x, double y, const char *anchor, const Tick *tick)
{
    const bool negative = tick->text[0] == '-';
    fprintf(out, "<text x=\"%.1f\" y=\"%.1f\" %s>%s%s%s%s</text>\n", x, y, anchor,
            tick->power ? "10<tspan dy=\"-5\" font-size=\"9\">" : "", negative ? "&#8722;" : "",
            tick->text + negative, tick->power ? "</tspan>" : "");
}

/* A tick mark outside the box, and a faint line across it. */
static void put_rule(const Frame *frame, Point at, bool upright)
{
    const Box *box = &frame->box;
    if (!frame->panel->raster.shade)
        fprintf(frame->out, "<path stroke=\"#e3e3e3\" stroke-width=\".8\" d=\"M%.1f %.1f%c%g\"/>\n",
                at.x, at.y, upright ? 'v' : 'h', upright ? -box->height : box->width);
    fprintf(frame->out, "<path stroke=\"#000\" stroke-width=\".8\" d=\"M%.1f %.1f%c%d\"/>\n", at.x,
            at.y, upright ? 'v' : 'h', upright ? TICK : -TICK);
}

static void draw_x_axis(const Frame *frame)
{
    const Axis *axis = &frame->panel->x;
    const Box *box = &frame->box;
    Tick tick[MAX_TICKS];
    int count = axis_ticks(axis, MAX_TICKS, tick);
    double widest = 24;
    for (int k = 0; k < count; k++)
        widest = fmax(widest, tick_width(&tick[k]));
    count = axis_ticks(axis, (int)fmin(11, 1 + box->width / (widest + 12)), tick);
    for (int k = 0; k < count; k++) {
        const Point at = pixel(frame, (Point){axis_fraction(axis, tick[k].value), 0});
        put_rule(frame, at, true);
        put_tick(frame->out, at.x, at.y + LINE, MIDDLE, &tick[k]);
    }
    put_text(frame->out, box->left + box->width / 2, box->top + box->height + 2 * LINE + 2, MIDDLE,
             axis->label);
}

static int y_ticks(const Axis *axis, double height, Tick tick[MAX_TICKS])
{
    return axis->names ? 0 : axis_ticks(axis, (int)fmin(11, 1 + height / 32), tick);
}

/* From the box to the left end of its ticks' text. */
static double y_ticks_width(const Axis *axis, double height)
{
    Tick tick[MAX_TICKS];
    double widest = 0;
    for (int k = y_ticks(axis, height, tick); k-- > 0;)
        widest = fmax(widest, tick_width(&tick[k]));
    for (int k = 0; axis->names && k < axis->high; k++)
        widest = fmax(widest, text_width(axis->names[k]));
    return ceil(widest) + 2 * TICK;
}

static void draw_y_axis(const Frame *frame)
{
    const Axis *axis = &frame->panel->y;
    const Box *box = &frame->box;
    Tick tick[MAX_TICKS];
    for (int k = y_ticks(axis, box->height, tick); k-- > 0;) {
        const Point at = pixel(frame, (Point){0, axis_fraction(axis, tick[k].value)});
        put_rule(frame, at, false);
        put_tick(frame->out, at.x - 2 * TICK, at.y + 4, END, &tick[k]);
    }
    for (int k = 0; axis->names && k < axis->high; k++) {
        const Point at = pixel(frame, (Point){0, axis_fraction(axis, k + 0.5)});
        put_rule(frame, at, false);
        put_text(frame->out, at.x - 2 * TICK, at.y + 4, END, axis->names[k]);
    }
    if (axis->label)
        put_text(frame->out, -box->top - box->height / 2,
                 box->left - y_ticks_width(axis, box->height) - 8,
                 "text-anchor=\"middle\" transform=\"rotate(-90)\"", axis->label);
}

static void draw_panel(const Frame *frame)
{
    const Box *box = &frame->box;
    if (frame->panel->title)
        put_text(frame->out, box->left + box->width / 2, box->top - 8, MIDDLE, frame->panel->title);
    draw_x_axis(frame);
    draw_y_axis(frame);
    fprintf(frame->out,
            "<rect x=\"%g\" y=\"%g\" width=\"%g\" height=\"%g\" fill=\"none\" stroke=\"#000\" "
            "stroke-width=\".8\"/>\n",
            box->left, box->top, box->width, box->height);
    if (frame->panel->raster.shade)
        draw_raster(frame);
    for (const Series *series = frame->panel->series; series; series = series->next)
        if (series->points > 0)
            draw_series(frame, series);
}

/* Panels of one size in a grid, and below them the legend in columns. */
typedef struct {
    Box first;
    double across, down; /* from one panel to the next */
    int columns;
    double legend_top, legend_across;
    int legend_rows;
    double width, height;
} Page;

static Box panel_size(const Figure *figure)
{
    const Panel *panel = figure->panel;
    if (panel->aspect > 0) {
        const double side = figure->panels == 1 ? 480 : 240;
        return (Box){.width = side / fmax(panel->aspect, 1),
                     .height = side * fmin(panel->aspect, 1)};
    }
    if (panel->y.names)
        return (Box){.width = 540, .height = 40 * panel->y.high};
    return figure->panels == 1 ? (Box){.width = 540, .height = 340}
                               : (Box){.width = 360, .height = 320};
}

static Page lay_out(const Figure *figure)
{
    Page page = {panel_size(figure), .columns = figure->panels == 4 ? 2 : MIN(figure->panels, 3)};
    double margin = 0, overhang = PAD + LINE;
    for (const Panel *panel = figure->panel; panel < figure->panel + figure->panels; panel++) {
        margin = fmax(margin, y_ticks_width(&panel->y, page.first.height) +
                                  (panel->y.label ? LINE : 0) + PAD);
        if (panel->title)
            overhang = fmax(overhang, ceil((text_width(panel->title) - page.first.width) / 2));
    }
    const double heading = figure->panel->title ? LINE : 0;
    page.first.left = fmax(margin, overhang);
    page.first.top = PAD + LINE + PAD / 2.0 + heading;
    page.across = page.first.left + page.first.width + overhang;
    page.down = heading + page.first.height + 3 * LINE + (heading > 0 ? PAD / 2.0 : 0);
    page.legend_top = page.first.top - heading +
                      (double)divide_up(figure->panels, page.columns) * page.down + PAD;

    for (int k = 0; k < figure->legend_lines; k++)
        page.legend_across =
            fmax(page.legend_across, SAMPLE + text_width(figure->legend[k]) + LINE);
    const double words =
        fmax(1.2 * text_width(figure->title), figure->footnote ? text_width(figure->footnote) : 0);
    page.width =
        ceil(fmax(page.columns * page.across, page.first.left + fmax(page.legend_across, words)));
    const double fitting = (page.width - page.first.left) / fmax(page.legend_across, 1);
    page.legend_rows = (int)divide_up(figure->legend_lines, MAX(1, (int)fitting));
    page.height =
        ceil(page.legend_top + LINE * (page.legend_rows + !!figure->footnote) - PAD / 2.0);
    return page;
}

static void draw_legend(const Figure *figure, const Page *page, FILE *out)
{
    for (int k = 0; k < figure->legend_lines; k++) {
        const div_t cell = div(k, page->legend_rows);
        const Point at = {page->first.left + page->legend_across * cell.quot,
                          page->legend_top + LINE * cell.rem - 4};
        open_line(out, "sample", k);
        put_point(out, 'M', at, "h32");
        close_path(out);
        put_point(out, 'M', (Point){at.x + 16, at.y}, open_markers(out, k));
        close_path(out);
        put_text(out, at.x + SAMPLE, at.y + 4, START, figure->legend[k]);
    }
    if (figure->footnote)
        put_text(out, page->first.left, page->legend_top + LINE * page->legend_rows,
                 "fill=\"#555\"", figure->footnote);
}

void figure_draw_svg(const Figure *figure, FILE *stream)
{
    const Page page = lay_out(figure);
    fprintf(stream,
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%g\" height=\"%g\" "
            "viewBox=\"0 0 %g %g\" font-family=\"Helvetica,Arial,sans-serif\" font-size=\"12\" "
            "stroke-width=\"1.6\" stroke-linejoin=\"round\">\n<title>",
            page.width, page.height, page.width, page.height);
    put_escaped(stream, figure->title);
    fputs("</title>\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n", stream);
    put_text(stream, page.first.left, PAD + 12, "font-size=\"13\" font-weight=\"bold\"",
             figure->title);
    for (int p = 0; p < figure->panels; p++) {
        const div_t cell = div(p, page.columns);
        Frame frame = {stream, &figure->panel[p], page.first};
        frame.box.left += page.across * cell.rem;
        frame.box.top += page.down * cell.quot;
        draw_panel(&frame);
    }
    draw_legend(figure, &page, stream);
    fputs("</svg>\n", stream);
}
