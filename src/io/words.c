#include "io/words.h"

#include "io/decimal.h"

#include <math.h>
#include <stdio.h>
#include <strings.h>

#define UNICODE_MINUS "\xe2\x88\x92"

enum { END_OF_DOS_FILE = 0x1a, LATIN_1_NO_BREAK_SPACE = 0xa0, LONGEST_RESPELLED = 128 };

static bool starts_with(Span span, const char *prefix)
{
    return span_length(span) >= strlen(prefix) &&
           strncasecmp(span.begin, prefix, strlen(prefix)) == 0;
}

/* The bytes of the blank that starts the span, or 0. */
static size_t blank_length(Span span)
{
    if (span_is_empty(span))
        return 0;
    const unsigned char c = (unsigned char)*span.begin;
    if (c < 0x80)
        return c == ' ' || (c >= '\t' && c <= '\r') || c == END_OF_DOS_FILE;
    if (starts_with(span, "\xef\xbb\xbf") || starts_with(span, "\xe2\x80\x8b"))
        return 3;
    return starts_with(span, "\xc2\xa0") ? 2 : c == LATIN_1_NO_BREAK_SPACE;
}

bool span_has(Span span, char c)
{
    return memchr(span.begin, c, span_length(span)) != NULL;
}

Span next_word(Span *rest)
{
    for (size_t length; (length = blank_length(*rest)) > 0;)
        rest->begin += length;
    const char *begin = rest->begin;
    while (!span_is_empty(*rest) && blank_length(*rest) == 0)
        rest->begin++;
    return (Span){begin, rest->begin};
}

/* From the first word to the last, or to the last before a comment. */
static Span words_of(Span rest, bool with_comment)
{
    Span word = next_word(&rest), all = {word.begin, word.begin};
    for (; !span_is_empty(word); word = next_word(&rest)) {
        /* #N/A and #DIV/0! are a spreadsheet's errors, and must not pass for comments. */
        const bool error = starts_with(word, "#N/A") || word.end[-1] == '!';
        if (!with_comment && (*word.begin == '%' || (*word.begin == '#' && !error)))
            break;
        all.end = word.end;
    }
    return all;
}

Span span_trim(Span span)
{
    return words_of(span, true);
}

Span span_content(Span line)
{
    return words_of(line, false);
}

int64_t count_words(Span span)
{
    int64_t count = 0;
    while (!span_is_empty(next_word(&span)))
        count++;
    return count;
}

Quote quote(Span span)
{
    Quote quoted = {"'"};
    char *end = quoted.text + 1;
    for (; !span_is_empty(span) && end < quoted.text + 48; span.begin++) {
        const unsigned char c = *span.begin == '\t' ? ' ' : (unsigned char)*span.begin;
        end += snprintf(end, 5, c >= ' ' && c <= '~' ? "%c" : "\\x%02x", c);
    }
    snprintf(end, 5, "%s'", span_is_empty(span) ? "" : "...");
    return quoted;
}

static Span without_sign(Span word)
{
    if (starts_with(word, UNICODE_MINUS))
        word.begin += strlen(UNICODE_MINUS);
    else if (starts_with(word, "-") || starts_with(word, "+"))
        word.begin++;
    return word;
}

static bool names_no_finite_number(Span word)
{
    word = without_sign(word);
    const size_t length = span_length(word);
    return (length == 3 && (starts_with(word, "nan") || starts_with(word, "inf"))) ||
           (length == 8 && starts_with(word, "infinity")) || starts_with(word, "nan(") ||
           starts_with(word, "1.#");
}

bool looks_numeric(Span word)
{
    Span rest = without_sign(word);
    rest.begin += starts_with(rest, ".");
    return (!span_is_empty(rest) && is_digit(*rest.begin)) || names_no_finite_number(word);
}

/* Parses a copy, which ends where the word does and has ASCII's minus signs. */
static bool parse_respelled(Span word, double *value)
{
    char text[LONGEST_RESPELLED + DECIMAL_PADDING] = {0};
    size_t length = 0;
    for (; !span_is_empty(word) && length < LONGEST_RESPELLED; length++) {
        const bool minus = starts_with(word, UNICODE_MINUS);
        text[length] = (char)(minus ? '-' : *word.begin);
        word.begin += minus ? strlen(UNICODE_MINUS) : 1;
    }
    return span_is_empty(word) && decimal_parse(text, value) == text + length;
}

Status word_number(Span word, double *value)
{
    const bool in_place = span_length(word) > LONGEST_RESPELLED || !is_digit(*word.end);
    if ((in_place && decimal_parse(word.begin, value) == word.end) || parse_respelled(word, value))
        return isfinite(*value)
                   ? OK
                   : fail(FAIL_INPUT, "%s is too large for double precision", quote(word).text);
    if (names_no_finite_number(word))
        return fail(FAIL_INPUT, "%s is not a finite number", quote(word).text);
    if (span_has(word, ','))
        return fail(FAIL_INPUT,
                    "%s has a comma: write numbers with a decimal point, and blanks between them",
                    quote(word).text);
    if (starts_with(word, "**"))
        return fail(FAIL_INPUT, "%s is not a number: a Fortran format was too narrow for it",
                    quote(word).text);
    return fail(FAIL_INPUT, "%s is not a number", quote(word).text);
}
