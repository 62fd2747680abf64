#include "io/boeing.h"

#include "io/fortran.h"

#include <string.h>

typedef struct {
    const Reading *reading;
    Text *text;
    char type[3];     /* field, symmetry, and assembled or elemental: "rua" */
    char rhs_type[3]; /* full or as the matrix; 'g' with guesses; 'x' with solutions */
    bool has_rhs, has_values;
    int64_t size[3];     /* rows, columns, entries */
    int64_t rhs_size[2]; /* vectors, and their entries if sparse */
    FortranFormat pointers, indices, values, rhs_values;
} Boeing;

static const double LARGEST_COUNT = 0x1p53;

/* Gives how many of the first `most` words are counts. */
static int parse_counts(Span rest, int most, int64_t *counts)
{
    for (int found = 0; found < most; found++) {
        double number;
        if (word_number(next_word(&rest), &number) != OK || number < 0 || number != floor(number))
            return found;
        counts[found] = (int64_t)MIN(number, LARGEST_COUNT);
    }
    return most;
}

/* Takes up to three letters, in lower case. */
static Span take_type(Span line, char type[3])
{
    line = span_trim(line);
    memset(type, ' ', 3);
    for (int k = 0; k < 3 && !span_is_empty(line) && !looks_numeric(line); k++)
        type[k] = (char)(*line.begin++ | 0x20);
    return line;
}

static Span take_nonblank(Lines *lines)
{
    Span line = {lines->end, lines->end};
    while (span_is_empty(line) && lines->next < lines->end)
        line = span_trim(lines_take(lines));
    return line;
}

/* The title, which may be blank; the counts of cards; the type and the size. */
static bool parse_opening(Lines *lines, Boeing *file)
{
    if (lines->next == lines->end)
        return false;
    lines_take(lines);
    int64_t cards[5] = {0};
    if (parse_counts(take_nonblank(lines), 5, cards) < 4)
        return false;
    file->has_rhs = cards[4] > 0;
    const Span sizes = take_type(take_nonblank(lines), file->type);
    file->has_values = !strchr("pq", file->type[0]);
    return strchr("rcipq", file->type[0]) && strchr("suhzr", file->type[1]) &&
           strchr("ae", file->type[2]) && parse_counts(sizes, 3, file->size) == 3;
}

bool is_boeing(Lines lines)
{
    return parse_opening(&lines, &(Boeing){0});
}

static Status take_header_line(Text *text, Span *line)
{
    TRY(text_peek_content(text, line));
    if (span_is_empty(*line))
        return text_fail(text, text->ready.line, "the file ends inside its header");
    lines_take(&text->ready);
    return OK;
}

static Status parse_formats(Span line, Boeing *file)
{
    TRY(fortran_format(&line, &file->pointers));
    TRY(fortran_format(&line, &file->indices));
    if (file->has_values || file->has_rhs)
        TRY(fortran_format(&line, &file->values));
    file->rhs_values = file->values;
    return file->has_rhs && span_has(line, '(') ? fortran_format(&line, &file->rhs_values) : OK;
}

static Status read_formats(Boeing *file)
{
    Span line;
    TRY(take_header_line(file->text, &line));
    TRY(text_locate(file->text, parse_formats(line, file)));
    if (!file->has_rhs)
        return OK;
    TRY(take_header_line(file->text, &line));
    if (parse_counts(take_type(line, file->rhs_type), 2, file->rhs_size) == 0 ||
        !strchr("fm", file->rhs_type[0]))
        return text_fail(file->text, file->text->ready.line,
                         "expected the type and the count of the right-hand sides, not %s",
                         quote(line).text);
    return OK;
}

static Status read_list(const Boeing *file, FortranList list, double **numbers)
{
    TRY(fortran_read(file->reading->pool, file->text, &list, numbers));
    report_progress(file->reading, file->text);
    return OK;
}

static Status read_values(const Boeing *file, FortranFormat format, Offset count, Triplets *t)
{
    t->count = t->capacity = count;
    count *= (Offset)field_width(t->field);
    return read_list(file, (FortranList){"values", format, count, 0}, &t->value);
}

/* The pointers to the columns, then the row indices. */
static Status read_pattern(const Boeing *file, Offset entries, Triplets *t)
{
    double *start, *row;
    const Offset pointers = (Offset)t->columns + 1;
    TRY(read_list(file, (FortranList){"column pointers", file->pointers, pointers, entries + 1},
                  &start));
    bool sound = start[0] == 1 && start[t->columns] == (double)entries + 1;
    for (Index j = 0; j < t->columns; j++)
        sound &= start[j] <= start[j + 1];
    if (!sound || (t->rows == 0 && entries > 0))
        return text_fail(file->text, file->text->ready.line,
                         "the column pointers must rise from 1 to %lld", (long long)entries + 1);
    TRY(read_list(file, (FortranList){"row indices", file->indices, entries, t->rows}, &row));
    TRY(ALLOCATE(file->reading->pool, t->row, entries));
    TRY(ALLOCATE(file->reading->pool, t->column, entries));
    for (Index j = 0; j < t->columns; j++) {
        for (Offset k = (Offset)start[j] - 1; k < (Offset)start[j + 1] - 1; k++) {
            t->row[k] = (Index)row[k] - 1;
            t->column[k] = j;
        }
    }
    pool_release(start);
    pool_release(row);
    return OK;
}

static Status read_matrix(const Boeing *file, Triplets *t)
{
    const Offset entries = file->size[2];
    TRY(read_pattern(file, entries, t));
    if (file->has_values)
        return read_values(file, file->values, entries, t);
    TRY(ALLOCATE(file->reading->pool, t->value, entries));
    for (t->capacity = entries; t->count < entries; t->count++)
        t->value[t->count] = 1;
    return note_pattern(file->reading, file->text);
}

static Status read_full_vectors(const Boeing *file, Index rows, Triplets *t)
{
    t->rows = rows;
    t->is_array = true;
    return read_values(file, file->rhs_values, (Offset)rows * t->columns, t);
}

/* `shape` has the rows and the count of the right-hand sides. Starting guesses are passed over. */
static Status read_vectors(const Boeing *file, Triplets shape, Contents *contents)
{
    contents->rhs = shape;
    if (file->rhs_type[0] == 'f') {
        TRY(read_full_vectors(file, shape.rows, &contents->rhs));
    } else {
        TRY(read_pattern(file, file->rhs_size[1], &contents->rhs));
        TRY(read_values(file, file->rhs_values, file->rhs_size[1], &contents->rhs));
    }
    if (file->rhs_type[2] != 'x')
        return OK;
    Triplets guess = contents->exact = shape;
    if (file->rhs_type[1] == 'g')
        TRY(read_full_vectors(file, contents->matrix.columns, &guess));
    return read_full_vectors(file, contents->matrix.columns, &contents->exact);
}

static Mirror mirror_of(const char type[3])
{
    if (type[1] == 'h' && type[0] == 'c')
        return MIRROR_HERMITIAN;
    if (type[1] == 'z')
        return MIRROR_SKEW;
    return type[1] == 's' || type[1] == 'h' ? MIRROR_SYMMETRIC : MIRROR_NONE;
}

Status boeing_read(const Reading *reading, Text *text, Contents *contents)
{
    Boeing file = {.reading = reading, .text = text};
    if (!parse_opening(&text->ready, &file))
        return text_fail(text, text->ready.line, "this is not a Harwell-Boeing header");
    if (file.type[2] == 'e')
        return text_fail(text, text->ready.line,
                         "the matrix is a list of finite elements: assemble it first");
    const Field field = file.type[0] == 'c' ? FIELD_COMPLEX : FIELD_REAL;
    Triplets vectors = {.field = field};
    contents->matrix = (Triplets){.field = field, .mirror = mirror_of(file.type)};
    TRY(declare_size(text, file.size[0], file.size[1], &contents->matrix));
    TRY(read_formats(&file));
    TRY(declare_size(text, file.size[0], file.rhs_size[0], &vectors));
    TRY(read_matrix(&file, &contents->matrix));
    return vectors.columns > 0 ? read_vectors(&file, vectors, contents) : OK;
}
