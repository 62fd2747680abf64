#include "io/entries.h"

#include "base/team.h"
#include "io/decimal.h"

#include <stdio.h>

enum { BLOCKS_PER_ROUND = 256 };

typedef struct {
    EntryForm form;
    bool zero_based;
    Triplets t; /* a copy, for its size and its arrays */
} Parser;

static inline const char *skip_blanks(const char *text)
{
    while (*text == ' ' || *text == '\t')
        text++;
    return text;
}

/* Gives the end of a plain index that is in range, or NULL. */
static inline const char *quick_index(const char *text, Index size, bool zero_based, Index *index)
{
    uint64_t number;
    text = skip_blanks(text);
    const int digits = parse_eight_digits(text, &number);
    text += digits;
    for (int extra = 0; digits == 8 && extra < 2 && is_digit(*text); extra++)
        number = 10 * number + (uint64_t)(*text++ - '0');
    number -= !zero_based;
    *index = (Index)number;
    return digits > 0 && number < (uint64_t)size && (unsigned char)*text <= ' ' ? text : NULL;
}

/* Reads an ordinary line into entry k, and gives the next line. For any other it gives NULL. */
static inline const char *quick_entry(const Parser *parser, const char *text, Offset k)
{
    const Triplets *t = &parser->t;
    const EntryForm form = parser->form;
    if (form.indices > 0) {
        text = quick_index(text, t->rows, parser->zero_based, t->row + k);
        t->column[k] = 0;
        if (text && form.indices > 1)
            text = quick_index(text, t->columns, parser->zero_based, t->column + k);
        if (!text)
            return NULL;
    }
    if (form.values == 0)
        t->value[k] = 1;
    for (int part = 0; part < form.values; part++) {
        double *value = t->value + k * form.values + part;
        text = decimal_parse(skip_blanks(text), value);
        if (!text || (unsigned char)*text > ' ' || !isfinite(*value))
            return NULL;
    }
    if (*text == '\n')
        return text + 1;
    text = skip_blanks(text);
    text += *text == '\r';
    return *text == '\n' ? text + 1 : NULL;
}

static Status careful_index(Span word, const char *what, Index size, bool zero_based, Index *index)
{
    double number;
    TRY(word_number(word, &number));
    if (number != floor(number))
        return fail(FAIL_INPUT, "the %s index %s is not a whole number", what, quote(word).text);
    const int base = !zero_based;
    if (number >= base && number - base < size) {
        *index = (Index)(number - base);
        return OK;
    }
    const char *hint = "";
    if (number == 0 && !zero_based)
        hint = ": if the file counts from 0, use --zero-based";
    else if (number == size && zero_based)
        hint = ": if the file counts from 1, leave out --zero-based";
    return fail(FAIL_INPUT, "the %s index %.15g is outside %d to %d%s", what, number, base,
                size - 1 + base, hint);
}

static Status wrong_count(EntryForm form, Span content, int64_t found)
{
    static const char *const indices[] = {"", "row ", "row column "};
    static const char *const values[] = {"", "value ", "real imaginary "};
    const char *hint = "";
    if (found == form.indices + 2 && form.values == 1)
        hint = ": if the values are complex, the banner must say so";
    else if (found > form.indices && form.values == 0)
        hint = ": if there are values, the banner must not say pattern";
    else if (found == 3 && form.indices == 0)
        hint = ": if there are indices, the banner must say coordinate";
    char wanted[32];
    const int length =
        snprintf(wanted, sizeof wanted, "%s%s", indices[form.indices], values[form.values]);
    return fail(FAIL_INPUT, "expected '%.*s' but found %s%s", length - 1, wanted,
                quote(content).text, hint);
}

/* Reads a line with anything unusual in it, or says what is wrong. */
static Status careful_entry(const Parser *parser, Span content, Offset k)
{
    const Triplets *t = &parser->t;
    const EntryForm form = parser->form;
    const int64_t found = count_words(content);
    double number;
    if (found != form.indices + form.values) {
        for (Span rest = content; !span_is_empty(rest);)
            TRY(word_number(next_word(&rest), &number));
        return wrong_count(form, content, found);
    }
    if (form.indices > 0) {
        t->column[k] = 0;
        TRY(careful_index(next_word(&content), "row", t->rows, parser->zero_based, t->row + k));
    }
    if (form.indices > 1)
        TRY(careful_index(next_word(&content), "column", t->columns, parser->zero_based,
                          t->column + k));
    if (form.values == 0)
        t->value[k] = 1;
    for (int part = 0; part < form.values; part++)
        TRY(word_number(next_word(&content), t->value + k * form.values + part));
    return OK;
}

/* Takes ordinary lines, and gives the position after their entries. The copies keep the loop's
 * state in registers. */
static Offset parse_ordinary(Parser parser, Lines *lines, Offset first, Offset limit)
{
    const char *text = lines->next, *const end = lines->end;
    Offset k = first;
    for (const char *next; k < limit && text < end && (next = quick_entry(&parser, text, k)); k++)
        text = next;
    lines->next = text;
    lines->line += k - first;
    return k;
}

/* Fills the entries *k <= position < limit. A failure is about the last line taken. */
static Status parse_lines(const Parser *parser, Lines *lines, Offset *k, Offset limit)
{
    for (;;) {
        *k = parse_ordinary(*parser, lines, *k, limit);
        if (*k == limit || lines->next == lines->end)
            return OK;
        const Span content = span_content(lines_take(lines));
        if (!span_is_empty(content))
            TRY(careful_entry(parser, content, (*k)++));
    }
}

/* What one member of the team needs, and its first failure. */
typedef struct {
    char buffer[TEXT_BLOCK + DECIMAL_PADDING];
    Status status;
    int64_t failed_block;
    char message[MESSAGE_SIZE];
} Worker;

/* The blocks of a round are read in turn and parsed side by side, so that reading and decompressing
 * overlap parsing. Each gets room for an entry a line; comments leave gaps, closed afterwards. */
typedef struct {
    const Parser *parser;
    Text *text;
    Worker *workers;
    Offset next, limit;
    _Atomic int64_t turn;
    atomic_bool stopped;
    Offset begin[BLOCKS_PER_ROUND], end[BLOCKS_PER_ROUND];
} Round;

static Offset most_in_block(EntryForm form)
{
    return TEXT_BLOCK / (2 * (form.indices + form.values)) + 1;
}

static Status claim_block(Round *round, Worker *worker, Lines *block)
{
    const Offset most = most_in_block(round->parser->form);
    if (round->stopped || round->limit - round->next < most)
        return OK;
    const Status status = text_take_block(round->text, worker->buffer, block);
    if (status != OK || block->next == block->end)
        round->stopped = true;
    round->next += MIN(round->text->ready.line - block->line, most);
    return status;
}

static void parse_block(void *context, Piece piece)
{
    Round *round = context;
    Worker *worker = round->workers + piece.member;
    Lines block = {0};
    team_await(&round->turn, piece.index);
    Offset k = round->begin[piece.index] = round->next;
    Status status = claim_block(round, worker, &block);
    const Offset limit = round->next;
    round->turn = piece.index + 1;

    if (status == OK && parse_lines(round->parser, &block, &k, limit) != OK)
        status = text_fail(round->text, block.line, "%s", failure_message());
    round->end[piece.index] = k;
    if (status != OK && worker->status == OK) {
        round->stopped = true;
        worker->status = status;
        worker->failed_block = piece.index;
        snprintf(worker->message, sizeof worker->message, "%s", failure_message());
    }
}

static void close_gap(Triplets *t, Offset begin, Offset end)
{
    const size_t count = (size_t)(end - begin), width = field_width(t->field);
    if (begin > t->count && !t->is_array) {
        memmove(t->row + t->count, t->row + begin, count * sizeof *t->row);
        memmove(t->column + t->count, t->column + begin, count * sizeof *t->column);
    }
    if (begin > t->count)
        memmove(t->value + t->count * width, t->value + begin * width,
                count * field_size(t->field));
    t->count += end - begin;
}

static Status parse_round(const Parser *parser, Text *text, Worker *workers, Triplets *t,
                          Offset limit)
{
    Round round = {parser, text, workers, t->count, .limit = limit};
    for (int member = 0; member < team_size(); member++)
        workers[member].status = OK;
    parallel_pipeline(BLOCKS_PER_ROUND, parse_block, &round);
    const Worker *first = NULL;
    for (const Worker *worker = workers; worker < workers + team_size(); worker++)
        if (worker->status != OK && (!first || worker->failed_block < first->failed_block))
            first = worker;
    if (first)
        return fail(first->status, "%s", first->message);
    for (int block = 0; block < BLOCKS_PER_ROUND; block++)
        close_gap(t, round.begin[block], round.end[block]);
    return OK;
}

Status entries_read(const Reading *reading, Text *text, EntryForm form, Triplets *t, Offset limit)
{
    const Parser parser = {form, reading->zero_based, *t};
    Worker *workers = NULL;
    while (t->count < limit) {
        TRY(text_refill(text));
        if (text->ready.next == text->ready.end)
            break;
        TRY(text_locate(text, parse_lines(&parser, &text->ready, &t->count, limit)));
        if (team_size() > 1 && limit - t->count >= most_in_block(form)) {
            if (!workers)
                TRY(ALLOCATE(reading->pool, workers, team_size()));
            TRY(parse_round(&parser, text, workers, t, limit));
        }
        report_progress(reading, text);
    }
    pool_release(workers);
    return OK;
}
