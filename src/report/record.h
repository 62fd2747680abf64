/* One run as the writers see it, and its forms for scripts. */
#ifndef ITSOLVE_REPORT_RECORD_H
#define ITSOLVE_REPORT_RECORD_H

#include "report/fields.h"
#include "solve/engine.h"

typedef struct {
    const Loaded *system;     /* of a file that could not be read, only the name */
    const Notes *input_notes; /* what reading had to say */
    const char *label;
    Index column;
    const Result *result;
} Record;

/* The header or a row of `summary`. */
void print_summary(FILE *stream, FieldStyle style, const Record *record);

void print_json(FILE *stream, const Record *record, bool with_history);

void print_history_header(FILE *stream);
void print_history_row(FILE *stream, const Record *record, const HistoryRow *row);

#endif
