/* What libarchive reads: tar and zip archives, and compression other than gzip. The library is
 * loaded on first use. Nothing is written to disk. */
#ifndef ITSOLVE_IO_UNPACK_H
#define ITSOLVE_IO_UNPACK_H

#include "io/source.h"

typedef struct Archive Archive;

/* These two judge by the bytes ahead. */
bool is_compressed(const Source *source);
bool is_archive(const Source *source);

Status push_decompressor(Pool *pool, Source **source);

Status archive_open(Pool *pool, Source *source, Archive **archive);

/* The next regular file, whose source is named "ARCHIVE(PATH)"; *member is NULL after the last.
 * Both results are in `pool`. */
Status archive_next(Pool *pool, Archive *archive, char **path, Source **member);

#endif
