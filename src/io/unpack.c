#include "io/unpack.h"

#include "config.h"

bool is_compressed(const Source *source)
{
    const bool bzip2 = source_has(source, 0, "BZh") &&
                       (source_has(source, 4, "1AY&SY") || source_has(source, 4, "\x17rE8P"));
    const bool zstd = source_has(source, 0, "\x28\xb5\x2f\xfd") ||
                      source_has(source, 0, "\x50\x2a\x4d\x18"); /* a skippable frame, from pzstd */
    return bzip2 || zstd || source_has(source, 0, "\3757zXZ\0") ||
           source_has(source, 0, "\x5d\0\0") /* lzma */ ||
           source_has(source, 0, "\x04\x22\x4d\x18") /* lz4 */ ||
           source_has(source, 0, "\x1f\x9d") /* compress */;
}

bool is_archive(const Source *source)
{
    return source_has(source, 0, "PK\3\4") || source_has(source, 0, "PK\5\6") ||
           source_has(source, 257, "ustar\0") || source_has(source, 257, "ustar  \0");
}

#ifdef HAVE_LIBARCHIVE

#include "base/library.h"

#include <archive.h>
#include <archive_entry.h>
#include <errno.h>
#include <stdio.h>

#define FUNCTIONS(X)                                                                               \
    X(archive_read_new)                                                                            \
    X(archive_read_free)                                                                           \
    X(archive_read_open)                                                                           \
    X(archive_read_next_header)                                                                    \
    X(archive_read_data)                                                                           \
    X(archive_errno)                                                                               \
    X(archive_error_string)                                                                        \
    X(archive_entry_pathname)                                                                      \
    X(archive_entry_filetype)

/* Formats and filters are named one by one: some of the others start external programs. */
static const char *const ARCHIVES[] = {"format_tar", "format_zip_streamable", NULL};
static const char *const COMPRESSORS[] = {
    "format_raw",  "format_empty", "filter_bzip2",    "filter_xz", "filter_lzma",
    "filter_zstd", "filter_lz4",   "filter_compress", NULL,
};

struct Archive {
#define DECLARE(name) LIBRARY_MEMBER(name);
    FUNCTIONS(DECLARE)
    struct archive *handle;
    Source *below;
    Status status; /* once failed, the library must not be asked again */
    char message[MESSAGE_SIZE];
    char input[1 << 16];
};

static Status remember(Archive *archive, Status status)
{
    snprintf(archive->message, sizeof archive->message, "%s", failure_message());
    return archive->status = status;
}

static Status archive_failure(Archive *archive)
{
    if (archive->status != OK)
        return fail(archive->status, "%s", archive->message);
    const char *cause = archive->archive_error_string(archive->handle);
    const Status status =
        archive->archive_errno(archive->handle) == ENOMEM ? FAIL_MEMORY : FAIL_INPUT;
    return remember(archive, fail(status, "%s: cannot unpack: %s", archive->below->name,
                                  cause ? cause : "the data is damaged or cut short"));
}

static la_ssize_t supply(struct archive *handle, void *state, const void **bytes)
{
    (void)handle;
    Archive *archive = state;
    size_t count;
    const Status status =
        source_read(archive->below, archive->input, sizeof archive->input, &count);
    *bytes = archive->input;
    if (status == OK)
        return (la_ssize_t)count;
    remember(archive, status);
    return ARCHIVE_FATAL;
}

static void close_archive(void *resource)
{
    const Archive *archive = resource;
    archive->archive_read_free(archive->handle);
}

static Status start(Pool *pool, Archive *archive, const char *const *supported)
{
    void *library;
    TRY(library_open("libarchive.so.13", "libarchive13", FAIL_INPUT, &library));
#define LOOK_UP(name) TRY(library_function(library, #name, FAIL_INPUT, &archive->name));
    FUNCTIONS(LOOK_UP)
    archive->handle = archive->archive_read_new();
    if (!archive->handle)
        return fail(FAIL_MEMORY, "out of memory");
    TRY(pool_defer(pool, close_archive, archive));
    for (; *supported; supported++) {
        char name[64];
        int (*support)(struct archive *);
        snprintf(name, sizeof name, "archive_read_support_%s", *supported);
        TRY(library_function(library, name, FAIL_INPUT, &support));
        support(archive->handle);
    }
    return OK;
}

static Status open_as(Pool *pool, Source *source, const char *const *supported, Archive **result)
{
    Archive *archive;
    TRY(ALLOCATE_ZEROED(pool, archive, 1));
    archive->below = source;
    const Status status = start(pool, archive, supported);
    if (status != OK)
        return fail(status, "%s: %s", source->name, failure_message());
    *result = archive;
    const int code = archive->archive_read_open(archive->handle, archive, NULL, supply, NULL);
    return code < ARCHIVE_WARN ? archive_failure(archive) : OK;
}

static Status read_member(void *state, char *bytes, size_t room, size_t *count)
{
    Archive *archive = state;
    const la_ssize_t got =
        archive->status == OK ? archive->archive_read_data(archive->handle, bytes, room) : -1;
    *count = (size_t)MAX(got, 0);
    return got < 0 ? archive_failure(archive) : OK;
}

/* *entry is NULL after the last. */
static Status next_entry(Archive *archive, struct archive_entry **entry)
{
    const int code = archive->status == OK
                         ? archive->archive_read_next_header(archive->handle, entry)
                         : ARCHIVE_FATAL;
    if (code == ARCHIVE_OK || code == ARCHIVE_WARN)
        return OK;
    *entry = NULL;
    return code == ARCHIVE_EOF ? OK : archive_failure(archive);
}

Status push_decompressor(Pool *pool, Source **source)
{
    Archive *archive;
    struct archive_entry *entry;
    TRY(open_as(pool, *source, COMPRESSORS, &archive));
    TRY(next_entry(archive, &entry));
    TRY(source_push(pool, read_member, archive, source));
    (*source)->ended = !entry;
    return OK;
}

Status archive_open(Pool *pool, Source *source, Archive **archive)
{
    return open_as(pool, source, ARCHIVES, archive);
}

/* A compressed stream is checked only at its end, which lies past the archive's. */
static Status drain(Archive *archive)
{
    for (size_t count = 1; count > 0;)
        TRY(source_read(archive->below, archive->input, sizeof archive->input, &count));
    return OK;
}

Status archive_next(Pool *pool, Archive *archive, char **path, Source **member)
{
    struct archive_entry *entry;
    *member = NULL;
    do
        TRY(next_entry(archive, &entry));
    while (entry && archive->archive_entry_filetype(entry) != AE_IFREG);
    if (!entry)
        return drain(archive);

    const char *known = archive->archive_entry_pathname(entry);
    char *name;
    TRY(pool_printf(pool, path, "%s", known ? known : "?"));
    TRY(pool_printf(pool, &name, "%s(%s)", archive->below->name, *path));
    *member = archive->below;
    TRY(source_push(pool, read_member, archive, member));
    (*member)->name = name;
    return OK;
}

#else

static Status unavailable(const Source *source)
{
    return fail(FAIL_INPUT,
                "%s: unpack this file first, or build itsolve again: this needs the package "
                "libarchive-dev",
                source->name);
}

Status push_decompressor(Pool *pool, Source **source)
{
    (void)pool;
    return unavailable(*source);
}

Status archive_open(Pool *pool, Source *source, Archive **archive)
{
    (void)pool, (void)archive;
    return unavailable(source);
}

Status archive_next(Pool *pool, Archive *archive, char **path, Source **member)
{
    (void)pool, (void)archive, (void)path;
    *member = NULL;
    return OK;
}

#endif
