#include "report/plot/figure.h"

#include "io/output.h"
#include "report/escape.h"
#include "report/plot/plot.h"

#include <stdarg.h>
#include <string.h>
#include <strings.h>

/* U+FFFE and U+FFFF are valid in UTF-8, but not in XML. */
static bool can_be_shown(const char *text)
{
    return printable_length(text) > 0 && strncmp(text, "\xef\xbf\xbe", 3) != 0 &&
           strncmp(text, "\xef\xbf\xbf", 3) != 0;
}

static char *skip_characters(char *text, int count)
{
    for (; count > 0; count--)
        text += printable_length(text);
    return text;
}

Status figure_text(Pool *pool, const char **text, int longest, const char *format, ...)
{
    char whole[PLAN_TEXT], *copy;
    va_list values;
    va_start(values, format);
    vsnprintf(whole, sizeof whole, format, values);
    va_end(values);
    for (char *at = whole; *at; at = skip_characters(at, 1))
        if (!can_be_shown(at))
            *at = '?';
    const int excess = safe_width(whole) - longest;
    char *cut = skip_characters(whole, excess > 0 ? longest / 2 - 1 : 0);
    TRY(pool_printf(pool, &copy, "%.*s%s%s", (int)(cut - whole), whole, excess > 0 ? "..." : "",
                    skip_characters(cut, excess > 0 ? excess + 3 : 0)));
    *text = copy;
    return OK;
}

Status figure_begin(Pool *pool, const char *title, int panels, int legend_lines, Figure *figure)
{
    *figure = (Figure){.pool = pool, .panels = panels, .legend_lines = legend_lines};
    const char *slash = strrchr(title, '/');
    TRY(figure_text(pool, &figure->title, LONG_TEXT, "%s", slash ? slash + 1 : title));
    TRY(ALLOCATE_ZEROED(pool, figure->panel, panels));
    return ALLOCATE_ZEROED(pool, figure->legend, legend_lines);
}

Status panel_add_series(Pool *pool, Panel *panel, Drawing drawing, int style, int64_t room,
                        Series **series)
{
    TRY(ALLOCATE(pool, *series, 1));
    **series = (Series){.drawing = drawing, .style = style};
    *(panel->last ? &panel->last->next : &panel->series) = *series;
    panel->last = *series;
    return ALLOCATE(pool, (*series)->point, room);
}

void panel_add_point(Panel *panel, Series *series, double x, double y)
{
    series->point[series->points++] = (Point){x, y};
    axis_cover(&panel->x, x);
    axis_cover(&panel->y, y);
}

Point panel_marker(const Panel *panel, const Series *curve, int k, int markers)
{
    const double phase = fmod(0.5 + 0.382 * curve->style, 1);
    const Point last = panel_fractions(panel, curve->point[curve->points - 1]);
    Point before = panel_fractions(panel, curve->point[0]);
    const double x = before.x + (last.x - before.x) * (k + phase) / markers;
    for (int64_t i = 1; i < curve->points; i++) {
        const Point next = panel_fractions(panel, curve->point[i]);
        if (next.x > x && before.x <= x)
            return (Point){x,
                           before.y + (next.y - before.y) * (x - before.x) / (next.x - before.x)};
        before = next;
    }
    return last;
}

static bool means_characters(const char *target)
{
    return strcmp(target, "term") == 0;
}

bool plot_uses_stdout(const char *target)
{
    return means_characters(target) || strcmp(target, "-") == 0;
}

Status plot_check(const char *target)
{
    if (plot_uses_stdout(target))
        return OK;
    const char *suffix = strrchr(target, '.');
    if (!suffix || strcasecmp(suffix, ".svg") != 0)
        return fail(FAIL_USAGE,
                    "--plot takes FILE.svg, term or -, not '%s'; rsvg-convert turns SVG into PNG "
                    "or PDF",
                    target);
    return output_check(target);
}

Status figure_write(Figure *figure, const char *target)
{
    for (int p = 0; p < figure->panels; p++) {
        axis_round(&figure->panel[p].x);
        axis_round(&figure->panel[p].y);
    }
    Output *output;
    TRY(output_open(figure->pool, means_characters(target) ? "-" : target, &output));
    if (means_characters(target))
        TRY(figure_draw_term(figure, output_stream(output)));
    else
        figure_draw_svg(figure, output_stream(output));
    return output_commit(output);
}
