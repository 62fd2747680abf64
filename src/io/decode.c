#include "io/decode.h"

#include "io/unpack.h"

#include <limits.h>
#include <string.h>
#include <zlib.h>

#define GZIP_MAGIC "\x1f\x8b"

enum { GZIP_WINDOW = 16 + MAX_WBITS, INPUT_SIZE = 1 << 16 };

typedef struct {
    Source *below;
    z_stream stream;
    bool between_members; /* gzip files may be concatenated */
    char input[INPUT_SIZE];
} Gzip;

static void *zlib_allocate(void *pool, unsigned count, unsigned size)
{
    return pool_allocate(pool, count, size, false);
}

static void zlib_release(void *pool, void *items)
{
    (void)pool;
    pool_release(items);
}

static Status refill_gzip(Gzip *gzip)
{
    size_t count;
    TRY(source_read(gzip->below, gzip->input, sizeof gzip->input, &count));
    gzip->stream.next_in = (Bytef *)gzip->input;
    gzip->stream.avail_in = (uInt)count;
    if (count == 0 && !gzip->between_members)
        return fail(FAIL_INPUT, "%s: the gzip data is cut short: fetch or copy the file again",
                    gzip->below->name);
    return OK;
}

static Status read_gzip(void *state, char *bytes, size_t room, size_t *count)
{
    Gzip *gzip = state;
    z_stream *stream = &gzip->stream;
    stream->next_out = (Bytef *)bytes;
    stream->avail_out = (uInt)MIN(room, UINT_MAX);
    for (*count = 0; *count == 0; *count = (size_t)((char *)stream->next_out - bytes)) {
        if (stream->avail_in == 0)
            TRY(refill_gzip(gzip));
        if (stream->avail_in == 0 || (gzip->between_members && *stream->next_in != 0x1f))
            break; /* what follows the last member is padding */
        const int code = inflate(stream, Z_NO_FLUSH);
        if (code == Z_MEM_ERROR)
            return FAIL_MEMORY;
        if (code != Z_OK && code != Z_STREAM_END)
            return fail(FAIL_INPUT, "%s: the gzip data is damaged: %s", gzip->below->name,
                        stream->msg ? stream->msg : zError(code));
        gzip->between_members = code == Z_STREAM_END;
        if (gzip->between_members)
            inflateReset(stream);
    }
    return OK;
}

static Status push_gzip(Pool *pool, Source **source)
{
    Gzip *gzip;
    TRY(ALLOCATE(pool, gzip, 1));
    gzip->below = *source;
    gzip->between_members = false;
    gzip->stream = (z_stream){.zalloc = zlib_allocate, .zfree = zlib_release, .opaque = pool};
    if (inflateInit2(&gzip->stream, GZIP_WINDOW) != Z_OK)
        return fail(FAIL_MEMORY, "out of memory");
    return source_push(pool, read_gzip, gzip, source);
}

/* UTF-16 or UTF-32, turned into UTF-8. */
typedef struct {
    Source *below;
    size_t unit; /* bytes */
    bool big_endian;
    size_t next, count;
    char decoded[INPUT_SIZE / 2 * 3];
} Wide;

/* Characters past the basic plane occur only in comments, and become question marks. */
static size_t encode_utf8(uint32_t code, char *bytes)
{
    if (code < 0x80 || code > 0xffff || (code >= 0xd800 && code < 0xe000)) {
        bytes[0] = (char)(code < 0x80 ? code : '?');
        return 1;
    }
    const size_t length = code < 0x800 ? 2 : 3;
    for (size_t k = length - 1; k > 0; k--, code >>= 6)
        bytes[k] = (char)(0x80 | (code & 0x3f));
    bytes[0] = (char)((length == 2 ? 0xc0 : 0xe0) | code);
    return length;
}

static Status refill_wide(Wide *wide)
{
    unsigned char input[INPUT_SIZE];
    size_t count;
    TRY(source_read(wide->below, (char *)input, sizeof input, &count));
    if (count % wide->unit != 0)
        return fail(FAIL_INPUT, "%s: the UTF-%zu text ends inside a character", wide->below->name,
                    8 * wide->unit);
    wide->next = wide->count = 0;
    for (size_t at = 0; at < count; at += wide->unit) {
        uint32_t code = 0;
        for (size_t k = 0; k < wide->unit; k++)
            code = code << 8 | input[at + (wide->big_endian ? k : wide->unit - 1 - k)];
        wide->count += encode_utf8(code, wide->decoded + wide->count);
    }
    return OK;
}

static Status read_wide(void *state, char *bytes, size_t room, size_t *count)
{
    Wide *wide = state;
    if (wide->next == wide->count)
        TRY(refill_wide(wide));
    *count = MIN(room, wide->count - wide->next);
    memcpy(bytes, wide->decoded + wide->next, *count);
    wide->next += *count;
    return OK;
}

/* Whether the text starts with a byte-order mark, or with two ASCII characters, in this form. */
static bool is_wide(const Source *source, size_t unit, bool big_endian)
{
    if (source_matches(source, 0, big_endian ? &"\0\0\xfe\xff"[4 - unit] : "\xff\xfe\0\0", unit))
        return true;
    for (size_t k = 0; k < 2 * unit; k++) {
        const bool low = k % unit == (big_endian ? unit - 1 : 0);
        if (k == source->ahead_count || (low ? source->ahead[k] < '\t' : source->ahead[k] != 0))
            return false;
    }
    return true;
}

static Status decode_characters(Pool *pool, Source **source)
{
    for (size_t form = 0; form < 4; form++) {
        const size_t unit = form < 2 ? 4 : 2;
        if (!is_wide(*source, unit, form % 2))
            continue;
        Wide *wide;
        TRY(ALLOCATE_ZEROED(pool, wide, 1));
        wide->below = *source;
        wide->unit = unit;
        wide->big_endian = form % 2;
        TRY(source_push(pool, read_wide, wide, source));
        return source_peek(*source);
    }
    return OK;
}

Status decode(Pool *pool, Source **source)
{
    for (;;) {
        TRY(source_peek(*source));
        if (is_archive(*source))
            return OK;
        if (source_has(*source, 0, GZIP_MAGIC))
            TRY(push_gzip(pool, source));
        else if (is_compressed(*source))
            TRY(push_decompressor(pool, source));
        else
            return decode_characters(pool, source);
    }
}

const char *binary_advice(const Source *source)
{
    if (source_has(source, 0, "\x93NUMPY"))
        return "this is a binary NumPy file: save it with scipy.io.mmwrite, or a vector with "
               "numpy.savetxt";
    if (source_has(source, 0, "MATLAB 5") || source_has(source, 0, "MATLAB 7") ||
        source_has(source, 0, "\x89HDF"))
        return "this is a MATLAB or HDF5 file: save it in the Matrix Market format, with mmwrite";
    if (source_has(source, 0, "\0\x12\x7b"))
        return "this is a binary PETSc file: save it in the Matrix Market format";
    if (source_has(source, 0, "7z\xbc\xaf") || source_has(source, 0, "Rar!"))
        return "7z and rar archives are not read: unpack the file first";
    if (source_has(source, 0, "\xd0\xcf\x11\xe0"))
        return "this is a spreadsheet or a document: save it as CSV";
    if (memchr(source->ahead, 0, source->ahead_count))
        return "this is binary data, not a Matrix Market file";
    return NULL;
}
