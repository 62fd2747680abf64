#include "io/table.h"

#include "io/decimal.h"
#include "io/market.h"

enum { LONGEST_CELL = 128 };

typedef struct {
    Pool *pool;
    Field field;
    bool labelled;      /* the heading's first cell is empty, so each row starts with a label */
    bool commas_divide; /* something shows that commas are not decimal */
    int64_t comma_line; /* the first with one comma, between digits */
    int64_t rows, columns, first_line;
    int64_t passed, blank; /* the last heading or gap among the rows; the last blank line */
    Offset count, capacity;
    double (*cell)[2]; /* by rows */
} Table;

/* Without the quotation marks and brackets that programs put round numbers and lists. */
static Span unwrap(Span cell)
{
    cell = span_trim(cell);
    while (!span_is_empty(cell) && *cell.begin && strchr("\"'[", *cell.begin))
        cell.begin++;
    while (!span_is_empty(cell) && cell.end[-1] && strchr("\"']", cell.end[-1]))
        cell.end--;
    /* Parentheses round a real number may be an accountant's minus sign, so they stay. */
    if (span_length(cell) > 2 && *cell.begin == '(' && strncmp(cell.end - 2, "j)", 2) == 0)
        cell = (Span){cell.begin + 1, cell.end - 1};
    return span_trim(cell);
}

static const char *find_unquoted(Span span, char wanted)
{
    bool quoted = false;
    for (; !span_is_empty(span) && (quoted || *span.begin != wanted); span.begin++)
        quoted ^= *span.begin == '"';
    return span.begin;
}

typedef struct {
    Span rest;
    char separator; /* a blank stands for any run of them */
} Cells;

static Cells cells_of(Span line)
{
    while (!span_is_empty(line) && (line.end[-1] == ',' || line.end[-1] == ';'))
        line.end--; /* empty cells; but one semicolon still shows the convention */
    if (*line.end == ';' || find_unquoted(line, ';') < line.end)
        return (Cells){line, ';'};
    const bool commas = !span_has(line, '\t') && find_unquoted(line, ',') < line.end;
    return (Cells){line, commas ? ',' : ' '};
}

static Span next_cell(Cells *cells)
{
    if (cells->separator == ' ') {
        Span word = next_word(&cells->rest);
        word.end -= !span_is_empty(word) && word.end[-1] == ',';
        return unwrap(word);
    }
    const Span cell = {cells->rest.begin, find_unquoted(cells->rest, cells->separator)};
    cells->rest.begin = cell.end + (cell.end < cells->rest.end);
    return unwrap(cell);
}

/* 1.5+2j, or 2i alone. The imaginary part starts at the last sign that is not an exponent's. */
static Status parse_complex(Span cell, double value[2])
{
    const char *split = --cell.end;
    while (split > cell.begin && !((*split == '+' || *split == '-') && (split[-1] | 0x20) != 'e'))
        split--;
    Span real = {cell.begin, split};
    real.end -= !span_is_empty(real) && real.end[-1] == '+'; /* old NumPy wrote 1+-2j */
    if (!span_is_empty(real))
        TRY(word_number(real, value));
    return word_number((Span){split, cell.end}, value + 1);
}

/* Where semicolons divide the cells, the comma is the decimal mark. */
static Status parse_decimal_comma(Span cell, double *value)
{
    char text[LONGEST_CELL + DECIMAL_PADDING] = "";
    const size_t length = span_length(cell);
    if (length >= LONGEST_CELL || span_has(cell, '.'))
        return word_number(cell, value);
    for (size_t k = 0; k < length; k++)
        text[k] = (char)(cell.begin[k] == ',' ? '.' : cell.begin[k]);
    return word_number((Span){text, text + length}, value) == OK ? OK : word_number(cell, value);
}

static Status add_cell(Table *table, Span cell, char separator)
{
    if (table->count == table->capacity) {
        table->capacity = 2 * table->capacity + 64;
        TRY(REALLOCATE(table->pool, table->cell, table->capacity));
    }
    double *value = table->cell[table->count++];
    value[0] = value[1] = 0;
    if (span_is_empty(cell))
        return fail(FAIL_INPUT, "a cell is empty: write 0 if that is meant");
    if (*cell.begin == '(')
        return fail(FAIL_INPUT, "%s has parentheses: write a minus sign if one is meant",
                    quote(cell).text);
    if ((cell.end[-1] == 'j' || cell.end[-1] == 'i') && looks_numeric(cell)) {
        table->field = FIELD_COMPLEX;
        return parse_complex(cell, value);
    }
    return separator == ';' ? parse_decimal_comma(cell, value) : word_number(cell, value);
}

/* "1,5" could be one number or two. A point, a second comma, or a blank or sign after it settles
 * that for the whole file. */
static void weigh_commas(Table *table, Span line, int64_t number)
{
    const char *comma = find_unquoted(line, ',');
    if (span_has(line, '.') || !is_digit(comma[1]) || span_has((Span){comma + 1, line.end}, ','))
        table->commas_divide = true;
    else if (table->comma_line == 0)
        table->comma_line = number;
}

static bool take_heading(Table *table, Cells cells)
{
    const Span first = next_cell(&cells);
    const char *second = cells.rest.begin;
    const bool unnamed = span_is_empty(first) && cells.separator != ' ';
    if (looks_numeric(first) || strchr("#(", *first.begin) || (span_is_empty(first) && !unnamed))
        return false;
    if (table->labelled && !unnamed && looks_numeric(next_cell(&cells)))
        return false;
    table->labelled = unnamed;
    /* In "load, kN" the comma is likelier to be prose. */
    table->commas_divide = cells.separator == ',' && *second != ' ';
    return true;
}

static Status add_row(Table *table, Span line, int64_t number)
{
    Cells cells = cells_of(line);
    if (span_is_empty(unwrap(cells.rest))) {
        table->blank = number;
        return OK;
    }
    if (table->rows == 0 && take_heading(table, cells)) {
        table->passed = number;
        return OK;
    }
    if (table->rows > 0 && table->blank == number - 1)
        table->passed = table->blank;
    if (cells.separator == ',')
        weigh_commas(table, cells.rest, number);
    if (table->labelled)
        next_cell(&cells);
    const Offset before = table->count;
    while (!span_is_empty(cells.rest)) {
        const Span cell = next_cell(&cells);
        if (!span_is_empty(cell) || cells.separator != ' ')
            TRY(add_cell(table, cell, cells.separator));
    }
    const Offset columns = table->count - before;
    if (table->rows++ == 0) {
        table->columns = columns;
        table->first_line = number;
    }
    if (columns == table->columns)
        return OK;
    const bool commas = table->comma_line > 0 && !table->commas_divide;
    return fail(FAIL_INPUT, "this line has %lld number%s, but line %lld has %lld: %s",
                (long long)columns, columns == 1 ? "" : "s", (long long)table->first_line,
                (long long)table->columns,
                commas ? "write a decimal point in place of a decimal comma"
                       : "if that is a size line, add the banner '%%MatrixMarket matrix array "
                         "real general' above it");
}

static bool first_column_counts(const Table *table)
{
    const double first = table->cell[0][0];
    for (int64_t i = 0; i < table->rows; i++)
        if (table->cell[i * table->columns][0] != first + (double)i)
            return false;
    return first == 0 || first == 1;
}

static Status check_meaning(const Reading *reading, const Text *text, const Table *table)
{
    if (table->count == 0)
        return text_fail(text, text->ready.line,
                         "there are no numbers here: expected a Matrix Market file or a column "
                         "of numbers");
    if (table->comma_line > 0 && !table->commas_divide && table->rows > 1)
        return text_fail(text, table->comma_line,
                         "the comma may be a decimal comma or may divide two columns: write a "
                         "decimal point, or divide the columns with blanks");
    if (table->columns == 3 && table->rows > 1 && table->cell[0][0] >= table->cell[2][0] &&
        table->cell[1][0] == 1 && table->cell[2][0] == (double)(table->rows - 1))
        return text_fail(text, table->first_line,
                         "this looks like a size line: add the banner '%%%%MatrixMarket matrix "
                         "coordinate real general' above it");
    if (table->columns > 1 && table->rows > 2 && first_column_counts(table))
        return note(reading->notes, NOTE_WARNING,
                    "%s: the first column counts the rows, but is taken as a vector like the "
                    "others: remove it if it is an index",
                    text->source->name);
    return OK;
}

static Status store_by_columns(const Table *table, Triplets *t)
{
    const size_t width = field_width(t->field);
    TRY(triplets_reserve(table->pool, t, table->count));
    for (int64_t j = 0; j < table->columns; j++)
        for (int64_t i = 0; i < table->rows; i++)
            memcpy(t->value + t->count++ * width, table->cell[i * table->columns + j],
                   field_size(t->field));
    pool_release(table->cell);
    return OK;
}

Status table_read(const Reading *reading, Text *text, Triplets *t)
{
    Table table = {.pool = reading->pool};
    for (;;) {
        Span line;
        TRY(text_line(text, &line));
        if (!line.begin)
            break;
        if (is_banner(line))
            return text_fail(text, text->ready.line,
                             "the Matrix Market banner must come first: remove the text above it");
        TRY(text_locate(text, add_row(&table, span_content(line), text->ready.line)));
    }
    TRY(check_meaning(reading, text, &table));
    *t = (Triplets){.field = table.field, .is_array = true};
    TRY(declare_size(text, table.rows, table.columns, t));
    t->line = table.first_line;
    t->passed = table.passed;
    return store_by_columns(&table, t);
}
