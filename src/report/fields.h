/* One line of named values: a JSON object, or the header or a row of CSV. One function that puts
 * the fields thus serves all three.
 *
 *     Fields line = fields_begin(stdout, FIELDS_JSON);
 *     put_integer(&line, "rows", 9);
 *     put_list(&line, "sum");
 *     put_number(&line, NULL, 0.5);
 *     put_end(&line);
 *     fields_end(&line);
 *
 * The key is NULL inside a list. CSV leaves out lists and objects with all that is in them. */
#ifndef ITSOLVE_REPORT_FIELDS_H
#define ITSOLVE_REPORT_FIELDS_H

#include "base/notes.h"

#include <stdio.h>

typedef enum { FORMAT_TEXT, FORMAT_CSV, FORMAT_SUMMARY, FORMAT_JSON } Format;

typedef enum { FIELDS_JSON, FIELDS_CSV_HEADER, FIELDS_CSV_ROW } FieldStyle;

typedef struct {
    FILE *stream;
    FieldStyle style;
    bool needs_comma;
    int depth;
    char closer[8];
} Fields;

Fields fields_begin(FILE *stream, FieldStyle style);
void fields_end(Fields *line);

/* Null in JSON, empty in CSV. */
void put_null(Fields *line, const char *key);

/* NULL is null. */
void put_text(Fields *line, const char *key, const char *text);

/* Reads back to the same bits. A NaN or an infinity is null. */
void put_number(Fields *line, const char *key, double value);

/* To the nanosecond. */
void put_seconds(Fields *line, const char *key, double seconds);

void put_integer(Fields *line, const char *key, int64_t value);
void put_boolean(Fields *line, const char *key, bool value);

/* Each is closed by put_end. */
void put_list(Fields *line, const char *key);
void put_object(Fields *line, const char *key);
void put_end(Fields *line);

/* The warnings and the reasons, as items of the open list. */
void put_notes(Fields *line, const Notes *notes);

#endif
