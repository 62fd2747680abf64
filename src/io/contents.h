/* Reads a file of any format, however it is packed. */
#ifndef ITSOLVE_IO_CONTENTS_H
#define ITSOLVE_IO_CONTENTS_H

#include "io/reading.h"

Status contents_read(const Reading *reading, const char *path, Contents *contents);

#endif
