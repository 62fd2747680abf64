#include "io/source.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_DEPTH = 8 };

static Status cannot_read(const char *name)
{
    return fail(FAIL_INPUT, "%s: cannot read: %s", name, strerror(errno));
}

static Status read_file(void *state, char *bytes, size_t room, size_t *count)
{
    File *file = state;
    room = MIN(room, (size_t)(file->end - file->position));
    for (;;) {
        const ssize_t got = read(file->descriptor, bytes, room);
        if (got >= 0) {
            file->position += got;
            *count = (size_t)got;
            return OK;
        }
        if (errno == EAGAIN)
            poll(&(struct pollfd){.fd = file->descriptor, .events = POLLIN}, 1, -1);
        else if (errno != EINTR)
            return cannot_read(file->name);
    }
}

static void close_file(void *resource)
{
    const File *file = resource;
    close(file->descriptor);
}

Status source_open(Pool *pool, const char *path, Source **source)
{
    File *file;
    TRY(ALLOCATE(pool, file, 1));
    *file = (File){STDIN_FILENO, "standard input", .size = -1, .end = INT64_MAX};
    if (strcmp(path, "-") != 0) {
        file->name = path;
        file->descriptor = open(path, O_RDONLY | O_CLOEXEC);
        if (file->descriptor < 0)
            return cannot_read(path);
        TRY(pool_defer(pool, close_file, file));
        struct stat about;
        if (fstat(file->descriptor, &about) == 0 && S_ISREG(about.st_mode) && about.st_size > 0)
            file->size = about.st_size;
    }
    TRY(ALLOCATE(pool, *source, 1));
    **source = (Source){.name = file->name, .file = file, .read = read_file, .state = file};
    return OK;
}

Status source_push(Pool *pool, SourceRead *read, void *state, Source **source)
{
    const Source *below = *source;
    if (below->depth == MAX_DEPTH)
        return fail(FAIL_INPUT, "%s: packed more than %d times over", below->name, MAX_DEPTH);
    TRY(ALLOCATE(pool, *source, 1));
    **source = (Source){below->name, below->file, below->depth + 1, read, .state = state};
    return OK;
}

/* Adds to the *count bytes that are there. */
static Status fill(Source *source, char *bytes, size_t room, size_t *count)
{
    while (*count < room && !source->ended) {
        size_t more;
        TRY(source->read(source->state, bytes + *count, room - *count, &more));
        *count += more;
        source->ended = more == 0;
    }
    return OK;
}

Status source_read(Source *source, char *bytes, size_t room, size_t *count)
{
    *count = MIN(room, source->ahead_count);
    memcpy(bytes, source->ahead, *count);
    source->ahead_count -= *count;
    memmove(source->ahead, source->ahead + *count, source->ahead_count);
    return fill(source, bytes, room, count);
}

Status source_peek(Source *source)
{
    return fill(source, source->ahead, SOURCE_LOOKAHEAD, &source->ahead_count);
}

bool source_matches(const Source *source, size_t offset, const char *magic, size_t length)
{
    return offset + length <= source->ahead_count &&
           memcmp(source->ahead + offset, magic, length) == 0;
}

bool source_is_plain(const Source *source)
{
    return source->depth == 0 && source->file->size >= 0;
}

Status source_seek(Source *source, int64_t begin, int64_t end)
{
    if (lseek(source->file->descriptor, begin, SEEK_SET) < 0)
        return cannot_read(source->name);
    source->file->position = begin;
    source->file->end = end;
    source->ahead_count = 0;
    source->ended = false;
    return OK;
}
