/* Streams of bytes: a file, or a decoder that reads another source. Failures are FAIL_INPUT. */
#ifndef ITSOLVE_IO_SOURCE_H
#define ITSOLVE_IO_SOURCE_H

#include "base/pool.h"

enum { SOURCE_LOOKAHEAD = 512 };

/* Gives at least one byte, unless the stream has ended. */
typedef Status SourceRead(void *state, char *bytes, size_t room, size_t *count);

typedef struct {
    int descriptor;
    const char *name;
    int64_t size;          /* of a regular file, else -1 */
    int64_t position, end; /* reading stops at `end` */
} File;

typedef struct {
    const char *name; /* for messages */
    File *file;       /* at the bottom of the layers */
    int depth;        /* decoders between the file and this source */
    SourceRead *read;
    void *state;
    bool ended;
    size_t ahead_count;
    char ahead[SOURCE_LOOKAHEAD];
} Source;

/* The bytes of a file as they are; "-" is standard input. */
Status source_open(Pool *pool, const char *path, Source **source);

/* Replaces *source with a decoder that reads it. */
Status source_push(Pool *pool, SourceRead *read, void *state, Source **source);

/* Fills `bytes`, unless the stream ends first. */
Status source_read(Source *source, char *bytes, size_t room, size_t *count);

/* Fills `ahead` with the bytes that come next, without consuming them. */
Status source_peek(Source *source);

/* Whether the bytes ahead have `magic`, a string literal, at `offset`. */
#define source_has(source, offset, magic) source_matches(source, offset, magic, sizeof(magic) - 1)
bool source_matches(const Source *source, size_t offset, const char *magic, size_t length);

/* Whether this is a regular file with no decoder, so that source_seek works. */
bool source_is_plain(const Source *source);

/* Goes on with the bytes begin <= k < end. */
Status source_seek(Source *source, int64_t begin, int64_t end);

#endif
