/* Harwell-Boeing and Rutherford-Boeing files (Duff, Grimes & Lewis 1992, 1997). */
#ifndef ITSOLVE_IO_BOEING_H
#define ITSOLVE_IO_BOEING_H

#include "io/reading.h"

/* Judges by the first three of the lines. */
bool is_boeing(Lines lines);

Status boeing_read(const Reading *reading, Text *text, Contents *contents);

#endif
