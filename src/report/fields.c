#include "report/fields.h"

#include "io/decimal.h"
#include "report/escape.h"

#include <inttypes.h>
#include <math.h>

Fields fields_begin(FILE *stream, FieldStyle style)
{
    if (style == FIELDS_JSON)
        fputc('{', stream);
    return (Fields){.stream = stream, .style = style};
}

void fields_end(Fields *line)
{
    fputs(line->style == FIELDS_JSON ? "}\n" : "\n", line->stream);
}

/* Prints what comes before a value, and gives whether the value is wanted. */
static bool put_key(Fields *line, const char *key)
{
    const bool json = line->style == FIELDS_JSON;
    if (!json && line->depth > 0)
        return false;
    if (line->needs_comma)
        fputs(json ? ", " : ",", line->stream);
    line->needs_comma = true;
    if (key && line->style != FIELDS_CSV_ROW)
        fprintf(line->stream, json ? "\"%s\": " : "%s", key);
    return line->style != FIELDS_CSV_HEADER;
}

void put_null(Fields *line, const char *key)
{
    if (put_key(line, key) && line->style == FIELDS_JSON)
        fputs("null", line->stream);
}

void put_text(Fields *line, const char *key, const char *text)
{
    if (!text)
        put_null(line, key);
    else if (put_key(line, key))
        (line->style == FIELDS_JSON ? print_json_text : print_csv_text)(line->stream, text);
}

void put_number(Fields *line, const char *key, double value)
{
    if (!isfinite(value)) {
        put_null(line, key);
    } else if (put_key(line, key)) {
        char text[DECIMAL_SIZE];
        fwrite(text, 1, (size_t)(decimal_print(text, value) - text), line->stream);
    }
}

void put_seconds(Fields *line, const char *key, double seconds)
{
    put_number(line, key, round(seconds * 1e9) / 1e9);
}

void put_integer(Fields *line, const char *key, int64_t value)
{
    if (put_key(line, key))
        fprintf(line->stream, "%" PRId64, value);
}

void put_boolean(Fields *line, const char *key, bool value)
{
    if (put_key(line, key))
        fputs(value ? "true" : "false", line->stream);
}

static void put_opening(Fields *line, const char *key, const char brackets[2])
{
    if (line->style == FIELDS_JSON) {
        put_key(line, key);
        fputc(brackets[0], line->stream);
        line->needs_comma = false;
    }
    line->closer[line->depth++] = brackets[1];
}

void put_list(Fields *line, const char *key)
{
    put_opening(line, key, "[]");
}

void put_object(Fields *line, const char *key)
{
    put_opening(line, key, "{}");
}

void put_end(Fields *line)
{
    line->depth--;
    if (line->style == FIELDS_JSON) {
        fputc(line->closer[line->depth], line->stream);
        line->needs_comma = true;
    }
}

void put_notes(Fields *line, const Notes *notes)
{
    for (const Note *item = notes->first; item; item = item->next)
        if (item->kind != NOTE_DETAIL)
            put_text(line, NULL, item->text);
}
