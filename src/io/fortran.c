#include "io/fortran.h"

#include "io/decimal.h"

#include <math.h>
#include <stdio.h>

enum { WIDEST = 100, MOST_PER_LINE = 1000, FIRST_CAPACITY = 4096 };
enum { CARD_TEXT = 72, CARD_WIDTH = 80 }; /* the columns between may number the cards */

/* Gives `absent` if there is no number. */
static int take_count(const char **text, int absent)
{
    if (!is_digit(**text))
        return absent;
    int count = 0;
    for (; is_digit(**text); ++*text)
        count = MIN(10 * count + (**text - '0'), 10 * MOST_PER_LINE);
    return count;
}

/* [kP[,]] [r] [(] [kP[,]] [nX,] letter w [.d], in lower case with no blanks. */
static bool parse_descriptors(const char *text, FortranFormat *format)
{
    *format = (FortranFormat){.per_line = 1};
    int gap = 0;
    for (;; text++) {
        const bool negative = *text == '-';
        text += negative;
        const int count = take_count(&text, 1);
        if (*text == 'p') {
            format->scale = negative ? -count : count;
        } else if (*text == 'x') {
            gap = count;
        } else if (*text != ',') {
            format->per_line = MIN(format->per_line * count, MOST_PER_LINE + 1);
            if (*text != '(')
                break;
        }
    }
    if (!*text || !strchr("iedfg", *text))
        return false;
    text += 1 + (text[1] == 's' || text[1] == 'n');
    format->width = gap + take_count(&text, 0);
    return format->per_line > 0 && format->per_line <= MOST_PER_LINE && format->width > gap &&
           format->width <= WIDEST;
}

Status fortran_format(Span *rest, FortranFormat *format)
{
    const Span all = span_trim(*rest);
    char text[WIDEST] = "";
    size_t length = 0;
    int depth = 0;
    for (*rest = all; !span_is_empty(*rest) && length < sizeof text - 1;) {
        const char c = *rest->begin++;
        if (c != ' ')
            text[length++] = (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
        depth += (c == '(') - (c == ')');
        if (depth <= 0)
            break;
    }
    if (depth != 0 || text[0] != '(' || !parse_descriptors(text, format))
        return fail(FAIL_INPUT, "expected a Fortran format such as (16I5) or (4E20.12), not %s",
                    quote(all).text);
    return OK;
}

static Status parse_field(const FortranList *list, Span field, double *number)
{
    char text[WIDEST + DECIMAL_SIZE + DECIMAL_PADDING] = "";
    size_t length = span_length(field);
    if (length == 0 || length > WIDEST)
        return fail(FAIL_INPUT, "the line does not have the %s that its format promises",
                    list->what);
    memcpy(text, field.begin, length);
    char *exponent = strpbrk(text + 1, "eEdDqQ+-");
    if (exponent && exponent[1] == ' ') /* old compilers wrote 0.1E 01 */
        exponent[1] = '+';
    TRY(word_number((Span){text, text + length}, number));
    if (!exponent && list->format.scale != 0 && list->largest == 0) {
        length += (size_t)snprintf(text + length, DECIMAL_SIZE, "e%d", -list->format.scale);
        TRY(word_number((Span){text, text + length}, number));
    }
    if (list->largest > 0 &&
        (*number < 1 || *number > (double)list->largest || *number != floor(*number)))
        return fail(FAIL_INPUT, "the %s must be whole numbers from 1 to %lld, not %s", list->what,
                    (long long)list->largest, quote(field).text);
    return OK;
}

/* Programs in other languages often miss the declared widths, but then put blanks between the
 * numbers. Fields that touch make a word wider than the format, and fewer words than expected.
 * Gives the count of words if they are the fields, else 0. */
static Offset count_free_fields(const FortranList *list, Span line, Offset left)
{
    Offset count = 0;
    bool narrow = true;
    for (Span word; word = next_word(&line), !span_is_empty(word); count++) {
        double number;
        if (word_number(word, &number) != OK)
            return 0;
        narrow &= span_length(word) <= (size_t)list->format.width;
    }
    const Offset expected = MIN(list->format.per_line, left);
    return count == expected || (narrow && count < expected) ? count : 0;
}

/* Some programs fill the last line of a list with zeros. */
static bool is_padding(Span rest)
{
    for (double number; !span_is_empty(rest);)
        if (word_number(next_word(&rest), &number) != OK || number != 0)
            return false;
    return true;
}

static Status parse_line(const FortranList *list, Span line, double *numbers, Offset *count)
{
    const char *card = line.begin;
    const Offset left = list->count - *count, words = count_free_fields(list, line, left);
    for (Offset k = 0; k < words; k++)
        TRY(parse_field(list, next_word(&line), numbers + (*count)++));
    for (Offset k = 0; words == 0 && k < MIN(list->format.per_line, left); k++) {
        const Span field = {line.begin,
                            line.begin + MIN((size_t)list->format.width, span_length(line))};
        line.begin = field.end;
        if (k > 0 && span_is_empty(span_trim(field)) && span_is_empty(span_trim(line)))
            break; /* each of several vectors may start a line */
        TRY(parse_field(list, span_trim(field), numbers + (*count)++));
    }
    line = span_trim(line);
    const bool is_card_number = line.begin >= card + CARD_TEXT && line.end <= card + CARD_WIDTH;
    if (!is_card_number && !is_padding(line))
        return fail(FAIL_INPUT, "the line has more %s than the header promises: %s", list->what,
                    quote(line).text);
    return OK;
}

Status fortran_read(Pool *pool, Text *text, const FortranList *list, double **numbers)
{
    Offset count = 0, capacity = MIN(list->count, FIRST_CAPACITY);
    TRY(ALLOCATE(pool, *numbers, capacity));
    while (count < list->count) {
        Span line;
        TRY(text_line(text, &line));
        if (!line.begin)
            return text_fail(text, text->ready.line, "the file ends after %lld of its %lld %s",
                             (long long)count, (long long)list->count, list->what);
        if (capacity < MIN(count + list->format.per_line, list->count)) {
            capacity = MIN(4 * capacity, list->count);
            TRY(REALLOCATE(pool, *numbers, capacity));
        }
        if (!span_is_empty(span_trim(line)))
            TRY(text_locate(text, parse_line(list, line, *numbers, &count)));
    }
    return OK;
}
