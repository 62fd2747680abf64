/* Messages on stderr, and the colour that a terminal adds. */
#ifndef ITSOLVE_REPORT_TERMINAL_H
#define ITSOLVE_REPORT_TERMINAL_H

#include "base/notes.h"

#include <stdio.h>

typedef enum { INK_PLAIN, INK_BOLD, INK_FAINT, INK_GOOD, INK_WARNING, INK_BAD } Ink;

bool is_terminal(FILE *stream);

/* Whether the stream is a terminal that takes colour, and NO_COLOR does not forbid it. */
bool has_colour(FILE *stream);

/* The escape sequence that begins an ink, or "" without colour. INK_PLAIN ends any other. */
const char *ink(FILE *stream, Ink which);

typedef struct {
    int columns, rows;
} TerminalSize;

/* 80 by 24 if the stream is no terminal. */
TerminalSize terminal_size(FILE *stream);

/* "itsolve: MESSAGE" on stderr. */
void print_error(const char *format, ...) PRINTF_LIKE(1, 2);

/* Prints to stderr each warning that is not among those `said`, and adds it to them. `said` may be
 * NULL. */
Status print_warnings(const Notes *notes, Notes *said);

/* The same, with "SUBJECT: " before each. NULL is no subject. */
Status print_warnings_about(const char *subject, const Notes *notes, Notes *said);

/* Prints the reasons and the details from `first` on, each on a line that begins with `indent`. */
void print_remarks(FILE *stream, const char *indent, const Note *first);

/* Flushes stdout; FAIL_OUTPUT if any write to it has failed, unless its reader has merely left. */
Status flush_stdout(void);

#endif
