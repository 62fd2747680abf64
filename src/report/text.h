/* The parts of the `text` report of one run. */
#ifndef ITSOLVE_REPORT_TEXT_H
#define ITSOLVE_REPORT_TEXT_H

#include "report/record.h"

enum { CELL_SIZE = 32 };

/* "0.42 ms", "12.3 s". Gives `text`. */
const char *spell_seconds(double seconds, char text[CELL_SIZE]);

/* With so many decimals, in the style 'e' or 'f' of printf; "-" if unknown. Gives `text`. */
const char *spell_number(double value, int decimals, char style, char text[CELL_SIZE]);

/* Prints the status of a run in its colour, padded to `width`. */
void print_outcome_name(FILE *stream, Outcome outcome, int width);

/* A line of the form "key      text". */
void print_entry(FILE *stream, const char *key, const char *text);

void print_system(FILE *stream, const Loaded *system, const Notes *notes);

void print_text_history_header(FILE *stream, bool with_error);
void print_text_history_row(FILE *stream, const HistoryRow *row, bool with_error);

/* The header and at most `most` rows: the first, the last, and round iterations between. */
void print_thinned_history(FILE *stream, const Result *result, bool with_error, int most);

/* The outcome, the measures and the timings. */
void print_outcome(FILE *stream, const Record *record);

/* What comes before a remark, so that it lines up under the text of an entry. */
#define ENTRY_INDENT "          "

#endif
