/* A source as numbered lines, whichever way they end. */
#ifndef ITSOLVE_IO_TEXT_H
#define ITSOLVE_IO_TEXT_H

#include "io/source.h"
#include "io/words.h"

enum { TEXT_BLOCK = 1 << 17 };

/* Whole lines, each with its newline, and DECIMAL_PADDING bytes after the last. */
typedef struct {
    const char *next, *end;
    int64_t line; /* the number of the line before `next` */
} Lines;

typedef struct {
    Pool *pool;
    Source *source;
    Lines ready;
    size_t partial; /* bytes of an unfinished line, after the ready ones */
    char *buffer;
    size_t capacity;
    int64_t read;    /* the offset in the source of the byte after those */
    int64_t skipped; /* bytes whose lines text_share has passed without counting */
} Text;

Status text_open(Pool *pool, Source *source, Text *text);

/* If no lines are ready, reads some. None are ready afterwards only at the end. */
Status text_refill(Text *text);

/* Takes one line, without its newline. */
Span lines_take(Lines *lines);

/* Takes one line, which lasts until the next call. At the end, line->begin is NULL. */
Status text_line(Text *text, Span *line);

/* Passes blank lines and comments, and gives the span_content of the next line without taking it.
 * At the end that is empty. */
Status text_peek_content(Text *text, Span *content);

/* With no lines ready, reads the next ones into a buffer of the caller's, of TEXT_BLOCK +
 * DECIMAL_PADDING bytes. It may give none: then use text_refill. */
Status text_take_block(Text *text, char *buffer, Lines *block);

/* Cuts the rest of a plain file (source_is_plain) into parts at line ends, and goes on with one. */
Status text_share(Text *text, int part, int parts);

/* Gives FAIL_INPUT with the message "FILE:LINE: cause". An argument may be failure_message(). */
#define text_fail(text, line, ...) (text_record_failure(text, line, __VA_ARGS__), FAIL_INPUT)
void text_record_failure(const Text *text, int64_t line, const char *format, ...) PRINTF_LIKE(3, 4);

/* Puts the file and the last line taken before the cause of a failure. */
static inline Status text_locate(const Text *text, Status status)
{
    return status == FAIL_INPUT ? text_fail(text, text->ready.line, "%s", failure_message())
                                : status;
}

#endif
