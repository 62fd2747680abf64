/* A figure in characters: Braille patterns of 2 x 4 dots where the locale has UTF-8, else ASCII.
 * Each curve carries a letter, so that none needs its colour. Panels follow one another. */
#include "report/plot/figure.h"

#include "report/escape.h"
#include "report/terminal.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_WIDTH = 120, MAX_HEIGHT = 32, LEAST_WIDTH = 16, LEAST_HEIGHT = 6 };

typedef struct {
    uint8_t dots; /* in Braille's order */
    char letter;  /* hides the dots */
    int style;
} Cell;

typedef struct {
    FILE *out;
    bool unicode, colour;
    int columns, lines; /* of the terminal */
    const Panel *panel;
    int margin, width, height;
    Cell *cell;
} Canvas;

static bool locale_has_utf8(void)
{
    static const char *const variables[] = {"LC_ALL", "LC_CTYPE", "LANG"};
    for (size_t k = 0; k < COUNT_OF(variables); k++) {
        const char *locale = getenv(variables[k]);
        if (locale && *locale)
            return strcasestr(locale, "utf-8") || strcasestr(locale, "utf8");
    }
    return false;
}

/* x is the mark of a failure. */
static char letter_of(int style)
{
    static const char letters[] = "abcdefghijklmnopqrstuvwyzABCDEFGHIJKLMNOPQRSTUVWYZ";
    return letters[(size_t)style % (sizeof letters - 1)];
}

/* The dot at these fractions of the panel, counted from the top left. */
static void find_dot(const Canvas *canvas, Point at, int *column, int *row)
{
    *column = (int)fmin(at.x * 2 * canvas->width, 2 * canvas->width - 1);
    *row = (int)fmin((1 - at.y) * 4 * canvas->height, 4 * canvas->height - 1);
}

static Cell *cell_of(const Canvas *canvas, int column, int row)
{
    return &canvas->cell[row / 4 * canvas->width + column / 2];
}

static void set_dot(const Canvas *canvas, int column, int row, int style)
{
    static const uint8_t bit[4][2] = {{0x01, 0x08}, {0x02, 0x10}, {0x04, 0x20}, {0x40, 0x80}};
    Cell *cell = cell_of(canvas, column, row);
    cell->dots |= bit[row % 4][column % 2];
    cell->style = cell->letter ? cell->style : style;
}

static void set_letter(const Canvas *canvas, Point at, char letter, int style)
{
    int column, row;
    find_dot(canvas, at, &column, &row);
    *cell_of(canvas, column, row) = (Cell){0, letter, style};
}

static void draw_segment(const Canvas *canvas, Point from, Point to, int style)
{
    const int steps = 1 + (int)fmax(fabs(to.x - from.x) * 2 * canvas->width,
                                    fabs(to.y - from.y) * 4 * canvas->height);
    for (int k = 0; k <= steps; k++) {
        const double t = (double)k / steps;
        int column, row;
        find_dot(canvas, (Point){from.x + t * (to.x - from.x), from.y + t * (to.y - from.y)},
                 &column, &row);
        set_dot(canvas, column, row, style);
    }
}

static void draw_series(const Canvas *canvas, const Series *series)
{
    enum { LETTERS_A_CURVE = 3 };
    const bool is_line = series->drawing == DRAW_CURVE || series->drawing == DRAW_SAMPLES;
    const double reach = series->drawing == DRAW_BARS ? 0.4 / canvas->height : 0;
    for (int64_t i = 0; i < series->points; i++) {
        if (isnan(series->point[i].y))
            continue;
        const Point at = panel_fractions(canvas->panel, series->point[i]);
        const bool joined = is_line && i > 0 && !isnan(series->point[i - 1].y);
        const Point from = joined ? panel_fractions(canvas->panel, series->point[i - 1])
                                  : (Point){at.x, at.y - reach};
        draw_segment(canvas, from, (Point){at.x, at.y + reach}, series->style);
        if (series->drawing == DRAW_CROSSES)
            set_letter(canvas, at, 'x', series->style);
        if (series->drawing == DRAW_SAMPLES && i % (1 + 3 * series->points / canvas->width) == 0)
            set_letter(canvas, at, letter_of(series->style), series->style);
    }
    for (int k = 0; series->drawing == DRAW_CURVE && series->points && k < LETTERS_A_CURVE; k++)
        set_letter(canvas, panel_marker(canvas->panel, series, k, LETTERS_A_CURVE),
                   letter_of(series->style), series->style);
}

/* A cell of the raster sets the dots whose share of the panel it starts in or covers. */
static void draw_raster(const Canvas *canvas, const Raster *raster)
{
    const int across = 2 * canvas->width, down = 4 * canvas->height;
    for (int i = 0; i < raster->rows; i++) {
        for (int j = 0; j < raster->columns; j++) {
            if (raster->shade[i * raster->columns + j] == 0)
                continue;
            const int top = i * down / raster->rows, left = j * across / raster->columns;
            const int bottom = MAX(top + 1, (i + 1) * down / raster->rows);
            const int right = MAX(left + 1, (j + 1) * across / raster->columns);
            for (int row = top; row < bottom; row++)
                for (int column = left; column < right; column++)
                    set_dot(canvas, column, row, 0);
        }
    }
}

static void put_cell(const Canvas *canvas, Cell cell)
{
    static const int colours[] = {36, 33, 35, 32, 34, 31};
    enum { UPPER_DOTS = 0x1b };
    const bool coloured = canvas->colour && (cell.dots || cell.letter);
    if (coloured)
        fprintf(canvas->out, "\033[%dm", colours[(size_t)cell.style % COUNT_OF(colours)]);
    if (cell.letter || !cell.dots)
        fputc(cell.letter ? cell.letter : ' ', canvas->out);
    else if (canvas->unicode)
        fprintf(canvas->out, "\xe2%c%c", 0xa0 | cell.dots >> 6, 0x80 | (cell.dots & 0x3f));
    else
        fputc(!(cell.dots & UPPER_DOTS) ? '.' : cell.dots & ~UPPER_DOTS ? ':' : '\'', canvas->out);
    if (coloured)
        fputs("\033[0m", canvas->out);
}

/* Ticks with their powers of ten written out. */
static int spelled_ticks(const Axis *axis, int room, Tick tick[MAX_TICKS])
{
    const int count = axis->names ? 0 : axis_ticks(axis, room, tick);
    const bool plain = axis->low >= 1e-3 && axis->high <= 1e5;
    for (int k = 0; k < count; k++) {
        if (tick[k].power && plain)
            snprintf(tick[k].text, sizeof tick->text, "%g", tick[k].value);
        else if (tick[k].power)
            snprintf(tick[k].text, sizeof tick->text, "1e%ld", lround(log10(tick[k].value)));
    }
    return count;
}

static const char *y_text(const Canvas *canvas, int line, Tick tick[MAX_TICKS])
{
    const Axis *axis = &canvas->panel->y;
    if (axis->names)
        return axis->names[line];
    for (int k = spelled_ticks(axis, 1 + canvas->height / 2, tick); k-- > 0;) {
        int column, row;
        find_dot(canvas, (Point){0, axis_fraction(axis, tick[k].value)}, &column, &row);
        if (row / 4 == line)
            return tick[k].text;
    }
    return "";
}

static void put_rows(const Canvas *canvas)
{
    for (int line = 0; line < canvas->height; line++) {
        Tick tick[MAX_TICKS];
        const char *text = y_text(canvas, line, tick);
        fprintf(canvas->out, "%*s%s %s", canvas->margin - safe_width(text), "", text,
                canvas->unicode ? (*text ? "┤" : "│") : (*text ? "+" : "|"));
        const Cell *cell = cell_of(canvas, 0, 4 * line);
        int length = canvas->width;
        while (length > 0 && !cell[length - 1].dots && !cell[length - 1].letter)
            length--;
        for (int k = 0; k < length; k++)
            put_cell(canvas, cell[k]);
        fputc('\n', canvas->out);
    }
}

static void put_x_axis(const Canvas *canvas)
{
    const Axis *axis = &canvas->panel->x;
    Tick tick[MAX_TICKS];
    int column[MAX_TICKS], row;
    const int count = spelled_ticks(axis, 1 + canvas->width / 8, tick);
    for (int k = 0; k < count; k++)
        find_dot(canvas, (Point){axis_fraction(axis, tick[k].value), 0}, &column[k], &row);
    fprintf(canvas->out, "%*s %s", canvas->margin, "", canvas->unicode ? "└" : "+");
    for (int c = 0; c < canvas->width; c++) {
        bool marked = false;
        for (int k = 0; k < count; k++)
            marked |= column[k] / 2 == c;
        fputs(canvas->unicode ? (marked ? "┬" : "─") : (marked ? "+" : "-"), canvas->out);
    }
    fputc('\n', canvas->out);
    for (int k = 0, used = 0; k < count; k++) {
        const int length = (int)strlen(tick[k].text);
        const int start =
            MIN(canvas->margin + 2 + column[k] / 2 - length / 2, canvas->columns - length);
        if (start > used)
            used += fprintf(canvas->out, "%*s%s", start - used, "", tick[k].text);
    }
    const int indent = canvas->margin + 2 + (canvas->width - safe_width(axis->label)) / 2;
    fprintf(canvas->out, "\n%*s%s\n", MAX(indent, 0), "", axis->label);
}

/* A character is twice as high as it is wide. */
static void choose_size(Canvas *canvas, int other_lines)
{
    const Panel *panel = canvas->panel;
    canvas->height = MAX(2 * LEAST_HEIGHT, MIN(canvas->lines - other_lines, MAX_HEIGHT));
    if (panel->y.names)
        canvas->height = (int)panel->y.high;
    if (panel->aspect > 0)
        canvas->height = MAX(LEAST_HEIGHT,
                             (int)fmin(canvas->height, panel->aspect * (canvas->columns - 12) / 2));
    Tick tick[MAX_TICKS];
    canvas->margin = 0;
    for (int line = 0; line < canvas->height; line++)
        canvas->margin = MAX(canvas->margin, safe_width(y_text(canvas, line, tick)));
    canvas->width = canvas->columns - canvas->margin - 4;
    if (panel->aspect > 0)
        canvas->width = (int)fmin(canvas->width, 2 * canvas->height / panel->aspect);
    canvas->width = MAX(canvas->width, LEAST_WIDTH);
}

Status figure_draw_term(const Figure *figure, FILE *stream)
{
    enum { LINES_AROUND = 8 };
    const TerminalSize size = terminal_size(stream);
    Canvas canvas = {stream, locale_has_utf8(), has_colour(stream), MIN(size.columns, MAX_WIDTH),
                     .lines = size.rows};
    fprintf(stream, "\n%s\n", figure->title);
    for (const Panel *panel = figure->panel; panel < figure->panel + figure->panels; panel++) {
        canvas.panel = panel;
        canvas.width = LEAST_WIDTH;
        choose_size(&canvas, LINES_AROUND + figure->legend_lines);
        TRY(ALLOCATE_ZEROED(figure->pool, canvas.cell, canvas.width * canvas.height));
        draw_raster(&canvas, &panel->raster);
        for (const Series *series = panel->series; series; series = series->next)
            draw_series(&canvas, series);
        if (panel->title)
            fprintf(stream, "\n%s\n", panel->title);
        if (panel->y.label)
            fprintf(stream, "%s\n", panel->y.label);
        put_rows(&canvas);
        put_x_axis(&canvas);
    }
    for (int k = 0; k < figure->legend_lines; k++) {
        fprintf(stream, "%*s", canvas.margin + 2, "");
        put_cell(&canvas, (Cell){.letter = letter_of(k), .style = k});
        fprintf(stream, "  %s\n", figure->legend[k]);
    }
    if (figure->footnote)
        fprintf(stream, "%*s%s\n", canvas.margin + 2, "", figure->footnote);
    return OK;
}
