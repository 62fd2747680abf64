/* The body of a Matrix Market file: one entry a line. */
#ifndef ITSOLVE_IO_ENTRIES_H
#define ITSOLVE_IO_ENTRIES_H

#include "io/reading.h"

/* The numbers on a line. */
typedef struct {
    int indices; /* 2; 1 in a vector; 0 in an array */
    int values;  /* 1; 2 if complex; 0 in a pattern */
} EntryForm;

/* Appends entries to *t until it has `limit`, which is within its capacity, or the text ends.
 * Blocks of lines are parsed by the team, if there is one. */
Status entries_read(const Reading *reading, Text *text, EntryForm form, Triplets *t, Offset limit);

#endif
