#include "io/formats.h"

#include "io/boeing.h"
#include "io/market.h"
#include "io/table.h"

#include <string.h>

Status format_detect(Pool *pool, Source *source, Text *text, FileFormat *format)
{
    TRY(text_open(pool, source, text));
    *format = is_boeing(text->ready) ? FORMAT_BOEING : FORMAT_OTHER;
    while (*format == FORMAT_OTHER && text->ready.next < text->ready.end) {
        Lines rest = text->ready;
        const Span line = lines_take(&rest);
        if (is_banner(line)) {
            *format = FORMAT_MARKET;
        } else if (span_is_empty(span_content(line))) {
            text->ready = rest;
            TRY(text_refill(text));
        } else {
            break;
        }
    }
    return OK;
}

/* The banner that suits a size line and the entry after it, or NULL. */
static const char *likely_banner(Span size_line, Span entry)
{
    const int64_t sizes = count_words(size_line), numbers = count_words(entry);
    if (!looks_numeric(size_line))
        return NULL;
    if (sizes == 2 && numbers == 1)
        return "array real";
    if (sizes == 3 && (numbers == 2 || numbers == 4))
        return numbers == 2 ? "coordinate pattern" : "coordinate complex";
    return "coordinate real";
}

/* Says what a file is that should have been a matrix. */
static Status refuse(Text *text)
{
    Span first, second = {0};
    TRY(text_peek_content(text, &first));
    if (span_is_empty(first))
        return text_fail(text, 1, "the file is empty%s",
                         text->ready.line > 0 ? ", but for comments and blank lines" : "");
    const int64_t line = text->ready.line + 1;
    Lines rest = text->ready;
    for (lines_take(&rest); rest.next < rest.end;) {
        const Span next = lines_take(&rest);
        if (is_banner(next))
            return text_fail(text, rest.line,
                             "the Matrix Market banner must come first: remove the text above it");
        second = span_is_empty(second) ? span_content(next) : second;
    }
    const char *banner = likely_banner(first, second);
    if (banner)
        return text_fail(text, line,
                         "there is no Matrix Market banner: start the file with the line "
                         "'%%%%MatrixMarket matrix %s general' (or symmetric, if only one half is "
                         "stored), and then the size line",
                         banner);
    const char *kind = "";
    if (*first.begin == '<')
        kind = "a web page, ";
    else if (strncmp(first.begin, "version https://git-lfs", 23) == 0)
        kind = "a Git LFS pointer, ";
    return text_fail(text, line,
                     "this is %snot a Matrix Market or Harwell-Boeing file: it starts with %s",
                     kind, quote(first).text);
}

Status format_read(const Reading *reading, Text *text, FileFormat format, Contents *contents)
{
    *contents = (Contents){0};
    if (format == FORMAT_MARKET)
        return market_read(reading, text, contents);
    if (format == FORMAT_BOEING)
        return boeing_read(reading, text, contents);
    return reading->wants_vectors ? table_read(reading, text, &contents->matrix) : refuse(text);
}
