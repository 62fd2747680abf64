#include "io/market.h"

#include "base/team.h"
#include "io/mmio.h"

#include <string.h>

enum { MOST_SIZES = 5, FIRST_CAPACITY = 1 << 20, GROWTH = 4 };

/* The start of a header line as mmio takes it: with ordinary blanks, and a NUL at the end. */
typedef struct {
    char text[MM_MAX_LINE_LENGTH];
} HeaderLine;

static HeaderLine header_line(Span rest)
{
    HeaderLine line = {""};
    size_t length = 0;
    for (Span word; word = next_word(&rest), !span_is_empty(word);) {
        for (; !span_is_empty(word) && length < sizeof line.text - 2; word.begin++)
            line.text[length++] = (char)(*word.begin ? *word.begin : '?');
        if (length == sizeof line.text - 1)
            break;
        line.text[length++] = ' ';
    }
    return line;
}

bool is_banner(Span line)
{
    MM_typecode code;
    const char *fault;
    return span_has(line, '%') &&
           mm_parse_banner(header_line(line).text, &code, &fault) != MM_NO_HEADER;
}

static Status parse_banner(Span line, MM_typecode *code)
{
    static const char *const choices[] = {
        "matrix or vector",
        "coordinate or array",
        "real, complex, integer or pattern",
        "general, symmetric, skew-symmetric or hermitian",
    };
    const HeaderLine banner = header_line(line);
    const char *fault = "";
    if (mm_parse_banner(banner.text, code, &fault) == 0)
        return mm_is_array(*code) && mm_is_pattern(*code)
                   ? fail(FAIL_INPUT, "an array cannot be a pattern")
                   : OK;
    size_t place = 0;
    while (place < 3 && (*code)[place] != ' ')
        place++;
    const Span word = {fault, fault + strcspn(fault, " ")};
    return fail(FAIL_INPUT, "the banner has %s where %s belongs",
                span_is_empty(word) ? "nothing" : quote(word).text, choices[place]);
}

static Market market_of(const MM_typecode code)
{
    Market market = {
        .shape.field = mm_is_complex(code) ? FIELD_COMPLEX : FIELD_REAL,
        .shape.is_array = mm_is_array(code),
        .form.indices = mm_is_array(code) ? 0 : 2,
    };
    market.form.values = mm_is_pattern(code) ? 0 : (int)field_width(market.shape.field);
    if (mm_is_skew(code))
        market.shape.mirror = MIRROR_SKEW;
    else if (mm_is_hermitian(code) && mm_is_complex(code))
        market.shape.mirror = MIRROR_HERMITIAN;
    else if (!mm_is_general(code))
        market.shape.mirror = MIRROR_SYMMETRIC;
    return market;
}

static Offset array_count(const Triplets *t)
{
    const Offset n = t->rows;
    if (t->mirror == MIRROR_NONE)
        return n * t->columns;
    return n * (t->mirror == MIRROR_SKEW ? n - 1 : n + 1) / 2;
}

/* "ROWS COLUMNS", or "ROWS" for a vector. Some programs add the count of values. */
static Status size_array(const Text *text, const int64_t *size, int found, Market *market)
{
    TRY(declare_size(text, size[0], found == 1 ? 1 : size[1], &market->shape));
    market->declared = array_count(&market->shape);
    if (found > 3 || (found == 3 && size[2] != market->declared))
        return text_fail(text, text->ready.line,
                         "the size line of an array is 'rows columns': if the entries have "
                         "indices, the banner must say coordinate");
    return OK;
}

/* "ROWS COLUMNS ENTRIES", then Lis's flags for b and x. A vector has "ROWS [ENTRIES]". */
static Status size_coordinates(const Text *text, bool is_vector, const int64_t *size, int found,
                               Market *market)
{
    if (is_vector && found < 3) {
        market->form.indices = 1;
        market->declared = size[found - 1];
        return declare_size(text, size[0], 1, &market->shape);
    }
    if (found < 3 || size[3] > 1 || size[4] > 1)
        return text_fail(text, text->ready.line, "the size line should be 'rows columns entries'%s",
                         found < 3 ? ", or else the banner should say array" : "");
    market->declared = size[2];
    market->has_rhs = size[3];
    market->appended = (int)(size[3] + size[4]);
    return declare_size(text, size[0], size[1], &market->shape);
}

Status market_header(const Reading *reading, Text *text, Market *market)
{
    Span line;
    MM_typecode code;
    TRY(text_line(text, &line));
    TRY(text_locate(text, parse_banner(line, &code)));
    *market = market_of(code);

    TRY(text_peek_content(text, &line));
    if (span_is_empty(line))
        return text_fail(text, text->ready.line, "the file ends before its size line");
    lines_take(&text->ready);
    int64_t size[MOST_SIZES] = {0};
    const int found = mm_parse_sizes(header_line(line).text, MOST_SIZES, size);
    if (found <= 0)
        return text_fail(text, text->ready.line,
                         "expected the size line, whole numbers with blanks between them, but "
                         "found %s%s",
                         quote(line).text,
                         looks_numeric(line) ? "" : ": a comment must start with %");
    TRY(mm_is_array(code) ? size_array(text, size, found, market)
                          : size_coordinates(text, mm_is_vector(code), size, found, market));
    return mm_is_pattern(code) ? note_pattern(reading, text) : OK;
}

Status market_check_count(const Market *market, Offset found)
{
    if (found == market->declared)
        return OK;
    return fail(FAIL_INPUT, "%s:%lld: the size line promises %lld entries, but the file has %lld%s",
                market->shape.name, (long long)market->shape.line, (long long)market->declared,
                (long long)found, found < market->declared ? ": is it cut short?" : "");
}

/* Memory follows what the file can hold, or has held so far, and never the header alone. */
static Offset first_capacity(const Text *text, EntryForm form)
{
    if (!source_is_plain(text->source))
        return FIRST_CAPACITY;
    return text->source->file->size / (2 * (form.indices + form.values)) + 1;
}

typedef struct {
    const Reading *reading;
    Text *text;
    const Market *market;
    Triplets *t;
} Body;

static Status read_entries(void *context)
{
    const Body *body = context;
    const Market *market = body->market;
    Triplets *t = body->t;
    *t = market->shape;
    for (Offset room = first_capacity(body->text, market->form);
         t->count == t->capacity && t->count < market->declared; room = GROWTH * t->count) {
        TRY(triplets_reserve(body->reading->pool, t, MIN(room, market->declared)));
        TRY(entries_read(body->reading, body->text, market->form, t, t->capacity));
    }
    return market_check_count(market, t->count);
}

static Status read_body(const Reading *reading, Text *text, const Market *market, Triplets *t)
{
    const Offset likely = MIN(market->declared, first_capacity(text, market->form));
    return team_run(team_size_for(reading->threads, likely), read_entries,
                    &(Body){reading, text, market, t});
}

/* Fortran's list output puts several values on a line. Only in a vector is their order plain. */
static Status read_run_on_vector(const Reading *reading, Text *text, const Market *market,
                                 Triplets *t)
{
    *t = market->shape;
    for (Span rest;; lines_take(&text->ready)) {
        TRY(text_peek_content(text, &rest));
        if (span_is_empty(rest))
            break;
        while (!span_is_empty(rest)) {
            if (t->count == t->capacity)
                TRY(triplets_reserve(reading->pool, t, 2 * t->count + 64));
            if (word_number(next_word(&rest), t->value + t->count++) != OK)
                return text_fail(text, text->ready.line + 1, "%s", failure_message());
        }
    }
    return market_check_count(market, t->count);
}

static bool runs_on(const Market *market, Span first_line)
{
    const Triplets *t = &market->shape;
    return t->is_array && t->field == FIELD_REAL && MIN(t->rows, t->columns) == 1 &&
           count_words(first_line) > 1;
}

/* Lis's x is a starting guess or a solution, and the file does not say which: it is not used. */
static Status read_appended(const Reading *reading, Text *text, const Market *market, Triplets *rhs)
{
    Market vector = {.shape = market->shape, .form = {1, MAX(market->form.values, 1)}};
    vector.shape.columns = 1;
    vector.shape.mirror = MIRROR_NONE;
    vector.declared = vector.shape.rows;
    for (int k = 0; k < market->appended; k++) {
        Triplets t;
        TRY(read_body(reading, text, &vector, &t));
        if (k == 0 && market->has_rhs)
            *rhs = t;
    }
    return OK;
}

Status market_check_end(Text *text, const Market *market)
{
    Span line;
    TRY(text_peek_content(text, &line));
    if (!span_is_empty(line))
        return text_fail(text, text->ready.line + 1,
                         "the size line promises %lld entries, but more follows: %s",
                         (long long)market->declared, quote(line).text);
    return OK;
}

Status market_read(const Reading *reading, Text *text, Contents *contents)
{
    Market market;
    Span line;
    TRY(market_header(reading, text, &market));
    TRY(text_peek_content(text, &line));
    if (runs_on(&market, line))
        return read_run_on_vector(reading, text, &market, &contents->matrix);
    contents->matrix = market.shape;
    if (reading->take_entries && !(market.shape.is_array && market.shape.mirror != MIRROR_NONE))
        TRY(reading->take_entries(reading->take_context, text, &market));
    else
        TRY(read_body(reading, text, &market, &contents->matrix));
    TRY(read_appended(reading, text, &market, &contents->rhs));
    return market_check_end(text, &market);
}
