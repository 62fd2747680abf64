/* The words of a line, and the numbers that they spell. A failure gives the cause alone: the caller
 * adds the file and the line. */
#ifndef ITSOLVE_IO_WORDS_H
#define ITSOLVE_IO_WORDS_H

#include "base/status.h"

/* Part of a line. A newline comes at `end` or later, and DECIMAL_PADDING bytes after that. */
typedef struct {
    const char *begin, *end;
} Span;

static inline size_t span_length(Span span)
{
    return (size_t)(span.end - span.begin);
}

static inline bool span_is_empty(Span span)
{
    return span.begin == span.end;
}

bool span_has(Span span, char c);

/* Without blanks at either end. Blanks include no-break spaces and stray byte-order marks. */
Span span_trim(Span span);

/* Trimmed, and without a comment, which starts with % or # at the start of a word. */
Span span_content(Span line);

/* Takes the next word from *rest; it is empty at the end. */
Span next_word(Span *rest);

int64_t count_words(Span span);

/* A span that is safe and short enough for a message: quote(word).text */
typedef struct {
    char text[64];
} Quote;
Quote quote(Span span);

/* The finite number that the whole word spells. */
Status word_number(Span word, double *value);

/* Whether the word is a number, or is meant as one, such as NaN or 1.5x. */
bool looks_numeric(Span word);

#endif
