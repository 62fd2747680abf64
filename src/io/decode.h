/* Compression and wide characters, known by content. */
#ifndef ITSOLVE_IO_DECODE_H
#define ITSOLVE_IO_DECODE_H

#include "io/source.h"

/* Adds decoders until *source gives bytes of text or an archive, and peeks at it. */
Status decode(Pool *pool, Source **source);

/* What to tell the user if the bytes ahead are not text, else NULL. */
const char *binary_advice(const Source *source);

#endif
