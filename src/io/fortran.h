/* Numbers laid out by a Fortran format such as (16I5) or (1P,3D24.15). */
#ifndef ITSOLVE_IO_FORTRAN_H
#define ITSOLVE_IO_FORTRAN_H

#include "io/text.h"

typedef struct {
    int per_line, width;
    int scale; /* kP: a number with no exponent is written 10^k times too large */
} FortranFormat;

/* Takes the next parenthesised format from *rest. A failure gives the cause alone. */
Status fortran_format(Span *rest, FortranFormat *format);

/* A run of numbers that starts on a new line. */
typedef struct {
    const char *what; /* for messages: "row indices" */
    FortranFormat format;
    Offset count;
    Offset largest; /* if not 0, the numbers must be whole, from 1 to this */
} FortranList;

/* The array grows as the numbers come, so that a wrong count claims no memory. */
Status fortran_read(Pool *pool, Text *text, const FortranList *list, double **numbers);

#endif
