#include "io/output.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_LINKS = 40, MAX_NAMES_TRIED = 100, MAX_WATCHED = 16 };

struct Output {
    const char *name; /* for messages */
    FILE *stream;
    char target[PATH_MAX];    /* the path with its symbolic links followed */
    char temporary[PATH_MAX]; /* empty if the writing is direct */
};

/* The outputs that have a temporary file. */
static Output *_Atomic watched[MAX_WATCHED];

static void replace_watched(Output *old, Output *new)
{
    for (size_t k = 0; k < MAX_WATCHED; k++)
        if (atomic_compare_exchange_strong(watched + k, &(Output *){old}, new))
            return;
}

void output_discard_all(void)
{
    for (size_t k = 0; k < MAX_WATCHED; k++) {
        const Output *output = watched[k];
        if (output)
            unlink(output->temporary);
    }
}

static Status cannot_write(const char *name, int error)
{
    return fail(FAIL_OUTPUT, "%s: cannot write: %s", name, strerror(error));
}

static size_t folder_length(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? (size_t)(slash - path) + 1 : 0;
}

static bool names_a_descriptor(const char *path)
{
    return strncmp(path, "/dev/fd/", 8) == 0 || strncmp(path, "/proc/", 6) == 0;
}

/* Follows links in the last component, even to a file not yet made. Gives an error number or 0. */
static int follow_links(const char *path, char target[PATH_MAX])
{
    if (snprintf(target, PATH_MAX, "%s", path) >= PATH_MAX)
        return ENAMETOOLONG;
    for (int links = 0; links < MAX_LINKS; links++) {
        char link[PATH_MAX];
        const ssize_t length = names_a_descriptor(target) ? 0 : readlink(target, link, sizeof link);
        if (length <= 0)
            return 0;
        const size_t kept = link[0] == '/' ? 0 : folder_length(target);
        if (kept + (size_t)length >= PATH_MAX)
            return ENAMETOOLONG;
        memcpy(target + kept, link, (size_t)length);
        target[kept + (size_t)length] = '\0';
    }
    return ELOOP;
}

static bool same_inode(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

/* The standard stream that `path` leads to, or NULL. To replace its file would lose its text. */
static FILE *standard_stream(const char *path)
{
    if (strcmp(path, "-") == 0)
        return stdout;
    struct stat file, stream;
    if (stat(path, &file) != 0)
        return NULL;
    if (fstat(STDOUT_FILENO, &stream) == 0 && same_inode(&file, &stream))
        return stdout;
    return fstat(STDERR_FILENO, &stream) == 0 && same_inode(&file, &stream) ? stderr : NULL;
}

bool output_is_stdout(const char *path)
{
    return standard_stream(path) == stdout;
}

/* Gives a descriptor, or -1 with errno set. */
static int create_temporary(Output *output)
{
    static atomic_uint made;
    for (int tries = 0; tries < MAX_NAMES_TRIED; tries++) {
        int descriptor = -1;
        errno = ENAMETOOLONG;
        if (snprintf(output->temporary, PATH_MAX, "%.*s.itsolve-%ld-%u",
                     (int)folder_length(output->target), output->target, (long)getpid(),
                     made++) < PATH_MAX)
            descriptor = open(output->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (descriptor >= 0) {
            replace_watched(NULL, output);
            return descriptor;
        }
        if (errno != EEXIST)
            break;
    }
    output->temporary[0] = '\0';
    return -1;
}

/* The new file takes the old one's owner and permissions, as far as this user may give them. */
static void inherit(int descriptor, const struct stat *old)
{
    const bool same_group = fchown(descriptor, old->st_uid, old->st_gid) == 0 ||
                            fchown(descriptor, (uid_t)-1, old->st_gid) == 0;
    fchmod(descriptor, old->st_mode & (same_group ? 0777 : 0707));
}

/* The folder that holds, or would hold, the file at `path`, and the name within it. */
static bool locate(const char *path, struct stat *folder, char name[PATH_MAX])
{
    char target[PATH_MAX];
    if (follow_links(path, target) != 0)
        return false;
    const size_t length = folder_length(target);
    memcpy(name, target + length, strlen(target + length) + 1);
    target[length] = '\0';
    return stat(length > 0 ? target : ".", folder) == 0;
}

/* A rename cannot replace a mounted file, nor another user's in a sticky folder such as /tmp. */
static bool is_replaceable(const char *target, const struct stat *old)
{
    struct stat folder;
    char name[PATH_MAX];
    if (!S_ISREG(old->st_mode) || names_a_descriptor(target) || !locate(target, &folder, name))
        return false;
    struct statx about;
    if (statx(AT_FDCWD, target, 0, 0, &about) == 0 &&
        (about.stx_attributes & STATX_ATTR_MOUNT_ROOT))
        return false;
    const uid_t user = geteuid();
    return !(folder.st_mode & S_ISVTX) || user == 0 || user == old->st_uid || user == folder.st_uid;
}

/* Opens the temporary file. *descriptor is -1 where the target is to be written directly: a device,
 * a pipe, or a file that can be written but not replaced. */
static Status prepare(Output *output, const char *path, int *descriptor)
{
    *descriptor = -1;
    const int error = *path ? follow_links(path, output->target) : ENOENT;
    if (error)
        return cannot_write(path, error);
    struct stat old;
    const bool exists = stat(output->target, &old) == 0;
    if (exists ? access(output->target, W_OK) != 0 : errno != ENOENT)
        return cannot_write(path, errno);
    if (exists && S_ISDIR(old.st_mode))
        return cannot_write(path, EISDIR);
    if (exists && !is_replaceable(output->target, &old))
        return OK;
    *descriptor = create_temporary(output);
    if (*descriptor < 0)
        return exists && errno == EACCES ? OK : cannot_write(path, errno);
    if (exists)
        inherit(*descriptor, &old);
    return OK;
}

/* Gives an error number or 0. */
static int close_stream(Output *output)
{
    FILE *stream = output->stream;
    output->stream = NULL;
    return !stream || stream == stdout || stream == stderr || fclose(stream) == 0 ? 0 : errno;
}

static void abandon(void *resource)
{
    Output *output = resource;
    close_stream(output);
    if (output->temporary[0])
        unlink(output->temporary);
    replace_watched(output, NULL);
    output->temporary[0] = '\0';
}

Status output_check(const char *path)
{
    if (standard_stream(path))
        return OK;
    Output output = {.name = path};
    int descriptor;
    TRY(prepare(&output, path, &descriptor));
    if (descriptor >= 0)
        close(descriptor);
    abandon(&output);
    return OK;
}

bool same_file(const char *path, const char *other)
{
    if (strcmp(path, "-") == 0 || strcmp(other, "-") == 0)
        return false;
    struct stat a, b;
    if (stat(path, &a) == 0)
        return S_ISREG(a.st_mode) && stat(other, &b) == 0 && same_inode(&a, &b);
    char name[PATH_MAX], other_name[PATH_MAX];
    return locate(path, &a, name) && locate(other, &b, other_name) && same_inode(&a, &b) &&
           strcmp(name, other_name) == 0;
}

Status output_open(Pool *pool, const char *path, Output **result)
{
    Output *output;
    TRY(ALLOCATE_ZEROED(pool, output, 1));
    char *name;
    TRY(pool_printf(pool, &name, "%s", strcmp(path, "-") == 0 ? "standard output" : path));
    output->name = name;
    TRY(pool_defer(pool, abandon, output));
    *result = output;
    output->stream = standard_stream(path);
    if (output->stream)
        return OK;

    int descriptor;
    TRY(prepare(output, path, &descriptor));
    output->stream = descriptor < 0 ? fopen(output->target, "we") : fdopen(descriptor, "w");
    if (output->stream)
        return OK;
    const int error = errno;
    if (descriptor >= 0)
        close(descriptor);
    abandon(output);
    return cannot_write(path, error);
}

FILE *output_stream(const Output *output)
{
    return output->stream;
}

Status output_write(Output *output, const void *bytes, size_t count)
{
    return fwrite(bytes, 1, count, output->stream) == count ? OK
                                                            : cannot_write(output->name, errno);
}

Status output_commit(Output *output)
{
    int error = fflush(output->stream) != 0 ? errno : 0;
    if (!error && ferror(output->stream))
        error = errno == ENOSPC || errno == EPIPE || errno == EFBIG ? errno : EIO;
    if (!error)
        error = close_stream(output);
    if (!error && output->temporary[0] && rename(output->temporary, output->target) != 0)
        error = errno;
    if (!error)
        output->temporary[0] = '\0';
    abandon(output);
    return error ? cannot_write(output->name, error) : OK;
}
