/* Users' text, such as a file's name, made harmless for each place where it is printed. */
#ifndef ITSOLVE_REPORT_ESCAPE_H
#define ITSOLVE_REPORT_ESCAPE_H

#include "base/types.h"

#include <stdio.h>

/* The bytes of the printable UTF-8 character that begins `text`; 0 for a control character, for
 * an invalid sequence and at the end. */
size_t printable_length(const char *text);

/* For a terminal: a byte that is not printable becomes \xNN. */
void print_safe(FILE *stream, const char *text);

/* The characters that print_safe prints. */
int safe_width(const char *text);

/* One CSV field. What a spreadsheet would take for a formula gets an apostrophe in front. */
void print_csv_text(FILE *stream, const char *text);

/* One JSON string. A byte that is not UTF-8 becomes U+FFFD. */
void print_json_text(FILE *stream, const char *text);

#endif
