/* Tells the formats of text apart, by content. */
#ifndef ITSOLVE_IO_FORMATS_H
#define ITSOLVE_IO_FORMATS_H

#include "io/reading.h"

typedef enum { FORMAT_MARKET, FORMAT_BOEING, FORMAT_OTHER } FileFormat;

/* Opens the text of a decoded source, and passes any comments before a banner. */
Status format_detect(Pool *pool, Source *source, Text *text, FileFormat *format);

Status format_read(const Reading *reading, Text *text, FileFormat format, Contents *contents);

#endif
