/* One run as the writers see it, and its forms for scripts. */
#ifndef ITSOLVE_REPORT_RECORD_H
#define ITSOLVE_REPORT_RECORD_H

#include "report/fields.h"
#include "solve/engine.h"

typedef struct {
    const Engine *engine;
    const Loaded *system;     /* of a file that could not be read, only the name */
    const Notes *input_notes; /* what reading had to say */
    const char *label;
    Index column;
    const Result *result;
} Record;

/* Hackbusch's measures. It is the number of iterations that divide the residual by e; Eff is their
 * cost, in products with A. NaN unless the residual has fallen. */
double record_it(const Record *record);
double record_eff(const Record *record);

/* The header or a row of `summary`. */
void print_summary(FILE *stream, FieldStyle style, const Record *record);

void print_json(FILE *stream, const Record *record, bool with_history);

void print_history_header(FILE *stream);
void print_history_row(FILE *stream, const Record *record, const HistoryRow *row);

#endif
