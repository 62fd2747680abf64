/* Vectors as plain numbers, from a spreadsheet, NumPy, MATLAB or R: one row a line. */
#ifndef ITSOLVE_IO_TABLE_H
#define ITSOLVE_IO_TABLE_H

#include "io/reading.h"

Status table_read(const Reading *reading, Text *text, Triplets *t);

#endif
