#include "io/text.h"

#include "io/decimal.h"

#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

enum { LONGEST_LINE = 1 << 30 };

static int64_t count_newlines(const char *bytes, size_t count)
{
    enum { STRETCH = 240 }; /* a byte can count it, which lets the loop use whole vectors */
    int64_t total = 0;
    for (; count >= STRETCH; count -= STRETCH, bytes += STRETCH) {
        unsigned char some = 0;
        for (size_t k = 0; k < STRETCH; k++)
            some += bytes[k] == '\n';
        total += some;
    }
    for (size_t k = 0; k < count; k++)
        total += bytes[k] == '\n';
    return total;
}

/* A carriage return with no newline after it becomes one. The others count as blanks. */
static Status convert_returns(Source *source, char *bytes, size_t count)
{
    if (!memchr(bytes, '\r', count))
        return OK;
    for (size_t k = 0; k + 1 < count; k++)
        bytes[k] = (char)(((bytes[k] == '\r') & (bytes[k + 1] != '\n')) ? '\n' : bytes[k]);
    if (bytes[count - 1] == '\r') {
        TRY(source_peek(source));
        bytes[count - 1] = source_has(source, 0, "\n") ? '\r' : '\n';
    }
    return OK;
}

/* Fills a buffer that starts with the unfinished line, and gives the bytes of its whole lines. */
static Status read_lines(Text *text, char *buffer, size_t capacity, size_t *whole)
{
    char *fresh = buffer + text->partial;
    size_t count;
    TRY(source_read(text->source, fresh, capacity - text->partial, &count));
    TRY(convert_returns(text->source, fresh, count));
    text->read += (int64_t)count;
    memset(fresh + count, 0, DECIMAL_PADDING);
    const char *last = memrchr(fresh, '\n', count);
    *whole = last ? (size_t)(last + 1 - buffer) : 0;
    text->partial += count - *whole;
    return OK;
}

static Status resize(Text *text, size_t capacity)
{
    if (capacity > LONGEST_LINE)
        return text_fail(text, text->ready.line + 1, "the line is over 1 GiB long");
    TRY(REALLOCATE(text->pool, text->buffer, (int64_t)capacity + 1 + DECIMAL_PADDING));
    text->capacity = capacity;
    text->ready.next = text->ready.end = text->buffer;
    return OK;
}

Status text_open(Pool *pool, Source *source, Text *text)
{
    *text = (Text){.pool = pool, .source = source};
    TRY(resize(text, TEXT_BLOCK));
    return text_refill(text);
}

Status text_refill(Text *text)
{
    if (text->ready.next < text->ready.end)
        return OK;
    memmove(text->buffer, text->ready.end, text->partial);
    size_t whole = 0;
    do {
        if (text->partial == text->capacity)
            TRY(resize(text, 2 * text->capacity));
        TRY(read_lines(text, text->buffer, text->capacity, &whole));
    } while (whole == 0 && text->partial == text->capacity);
    if (whole == 0 && text->partial > 0) { /* the last line lacks its newline */
        text->buffer[text->partial] = '\n';
        whole = text->partial + 1;
        text->partial = 0;
        text->read++;
    }
    text->ready.next = text->buffer;
    text->ready.end = text->buffer + whole;
    return OK;
}

Span lines_take(Lines *lines)
{
    const Span line = {lines->next, memchr(lines->next, '\n', (size_t)(lines->end - lines->next))};
    lines->next = line.end + 1;
    lines->line++;
    return line;
}

Status text_line(Text *text, Span *line)
{
    TRY(text_refill(text));
    *line = text->ready.next < text->ready.end ? lines_take(&text->ready) : (Span){0};
    return OK;
}

Status text_peek_content(Text *text, Span *content)
{
    for (;;) {
        TRY(text_refill(text));
        Lines rest = text->ready;
        *content = (Span){rest.next, rest.next};
        if (rest.next == rest.end)
            return OK;
        *content = span_content(lines_take(&rest));
        if (!span_is_empty(*content))
            return OK;
        text->ready = rest;
    }
}

Status text_take_block(Text *text, char *buffer, Lines *block)
{
    *block = (Lines){buffer, buffer, text->ready.line};
    if (text->partial >= TEXT_BLOCK)
        return OK;
    size_t whole;
    memcpy(buffer, text->ready.end, text->partial);
    TRY(read_lines(text, buffer, TEXT_BLOCK, &whole));
    block->end += whole;
    memcpy(text->buffer, block->end, text->partial);
    text->ready = (Lines){text->buffer, text->buffer, block->line + count_newlines(buffer, whole)};
    return OK;
}

/* Moves *offset on to the start of a line. */
static Status find_line_start(Text *text, int64_t *offset)
{
    enum { STEP = 4096 };
    TRY(source_seek(text->source, --*offset, INT64_MAX));
    for (size_t count = STEP; count == STEP;) {
        TRY(source_read(text->source, text->buffer, STEP, &count));
        const char *newline = memchr(text->buffer, '\n', count);
        count = newline ? (size_t)(newline - text->buffer) : count;
        *offset += (int64_t)count + (newline != NULL);
    }
    return OK;
}

Status text_share(Text *text, int part, int parts)
{
    const int64_t size = text->source->file->size;
    const int64_t unread = text->ready.end - text->ready.next + (int64_t)text->partial;
    const int64_t first = MIN(text->read - unread, size), share = divide_up(size - first, parts);
    int64_t begin = MIN(first + part * share, size), end = MIN(begin + share, size);
    if (begin > first)
        TRY(find_line_start(text, &begin));
    if (end > first)
        TRY(find_line_start(text, &end));
    text->ready = (Lines){text->buffer, text->buffer, 0};
    text->partial = 0;
    text->read = text->skipped = begin;
    return source_seek(text->source, begin, end);
}

static int64_t count_skipped_lines(const Text *text)
{
    char bytes[1 << 14];
    int64_t lines = 0;
    for (int64_t at = 0, count = 1; at < text->skipped && count > 0; at += count) {
        const size_t wanted = MIN(sizeof bytes, (size_t)(text->skipped - at));
        count = pread(text->source->file->descriptor, bytes, wanted, at);
        lines += count_newlines(bytes, (size_t)MAX(count, 0));
    }
    return lines;
}

void text_record_failure(const Text *text, int64_t line, const char *format, ...)
{
    char cause[MESSAGE_SIZE];
    va_list values;
    va_start(values, format);
    vsnprintf(cause, sizeof cause, format, values);
    va_end(values);
    line += count_skipped_lines(text);
    failure_record("%s:%lld: %s", text->source->name, (long long)MAX(line, 1), cause);
}
