#include "io/contents.h"

#include "io/decode.h"
#include "io/formats.h"
#include "io/unpack.h"

#include <string.h>
#include <strings.h>

/* An archive is read in one pass, since it may come from a pipe. Its matrix is NAME.*, where the
 * other files are NAME_*.* or single columns; its right-hand side is NAME_b.* or b.*. Until the end
 * shows which those are, the best so far are kept, with their failures. */
typedef struct {
    Pool *pool; /* NULL if there is no such member */
    char *path, *stem;
    Contents contents;
    Notes notes;
    Status status;
    char *message;
} Member;

typedef struct Rival {
    char *path, *stem;
    struct Rival *next;
} Rival;

typedef struct {
    const Reading *reading;
    Member matrix, rhs;
    Rival *rivals; /* all that could be the matrix */
} Search;

static bool ends_with(const char *text, const char *suffix)
{
    const size_t length = strlen(text), wanted = strlen(suffix);
    return length >= wanted && strcasecmp(text + length - wanted, suffix) == 0;
}

/* The name without its folders, its extension, and that of a compressor. */
static Status stem_of(Pool *pool, const char *path, char **stem)
{
    const char *slash = strrchr(path, '/');
    TRY(pool_printf(pool, stem, "%s", slash ? slash + 1 : path));
    for (bool again = true; again && strchr(*stem, '.');) {
        again = ends_with(*stem, ".gz") || ends_with(*stem, ".bz2") || ends_with(*stem, ".xz") ||
                ends_with(*stem, ".zst");
        *strrchr(*stem, '.') = '\0';
    }
    return OK;
}

static bool names_rhs(const char *stem)
{
    return strcmp(stem, "b") == 0 || strcasecmp(stem, "rhs") == 0 || ends_with(stem, "_rhs") ||
           ends_with(stem, "_rhs1") || (ends_with(stem, "_b") && stem[strlen(stem) - 1] == 'b');
}

/* NAME/NAME.* is the matrix, even if NAME ends like a right-hand side's. */
static bool is_named_as_folder(const char *path, const char *stem)
{
    const size_t length = strlen(stem);
    return strncmp(path, stem, length) == 0 && path[length] == '/';
}

static bool belongs_to(const char *stem, const Member *owner)
{
    return owner->pool && strncmp(stem, owner->stem, strlen(owner->stem)) == 0 &&
           stem[strlen(owner->stem)] == '_';
}

static bool is_column(const Member *member)
{
    const Triplets *t = &member->contents.matrix;
    return member->status == OK && t->columns == 1 && t->rows > 1;
}

static bool is_better(const Member *member, const Member *best)
{
    if (!best->pool || is_column(member) != is_column(best))
        return !best->pool || is_column(best);
    return strlen(member->stem) < strlen(best->stem);
}

/* *relevant is false for binary data, and for text that is no matrix and need not be a vector. */
static Status read_member(Reading reading, Source *source, Member *member, bool *relevant)
{
    Text text;
    FileFormat format;
    reading.pool = member->notes.pool = member->pool;
    reading.notes = &member->notes;
    reading.take_entries = NULL;
    *relevant = true;
    TRY(decode(member->pool, &source));
    *relevant = !is_archive(source) && !binary_advice(source);
    if (!*relevant)
        return OK;
    TRY(format_detect(member->pool, source, &text, &format));
    *relevant = format != FORMAT_OTHER || reading.wants_vectors;
    return *relevant ? format_read(&reading, &text, format, &member->contents) : OK;
}

static Status add_rival(Search *search, const Member *member)
{
    Pool *pool = search->reading->pool;
    Rival *rival;
    TRY(ALLOCATE(pool, rival, 1));
    TRY(pool_printf(pool, &rival->path, "%s", member->path));
    TRY(pool_printf(pool, &rival->stem, "%s", member->stem));
    rival->next = search->rivals;
    search->rivals = rival;
    return OK;
}

/* Leaves in *member the one that is not needed any more. */
static Status consider(Search *search, Source *source, Member *member)
{
    if (strcmp(member->path, "[Content_Types].xml") == 0 || strcmp(member->path, "mimetype") == 0)
        return fail(FAIL_INPUT, "%s: this is a spreadsheet or a document: save it as CSV",
                    source->file->name);
    TRY(stem_of(member->pool, member->path, &member->stem));
    Reading reading = *search->reading;
    const bool is_rhs = names_rhs(member->stem) && !is_named_as_folder(member->path, member->stem);
    const bool has_matrix = search->matrix.pool && !is_column(&search->matrix);
    if (member->stem[0] == '.' || member->stem[0] == '\0' ||
        (is_rhs ? has_matrix && !reading.wants_rhs && !reading.wants_vectors
                : belongs_to(member->stem, &search->matrix)))
        return OK;
    bool relevant;
    reading.wants_vectors |= is_rhs;
    member->status = read_member(reading, source, member, &relevant);
    if (member->status == FAIL_MEMORY || !relevant)
        return member->status;
    TRY(pool_printf(member->pool, &member->message, "%s", failure_message()));
    if (!is_rhs && (reading.wants_vectors || !is_column(member)))
        TRY(add_rival(search, member));
    Member *best = is_rhs ? &search->rhs : &search->matrix;
    if (is_better(member, best)) {
        const Member former = *best;
        *best = *member;
        *member = former;
    }
    return OK;
}

static Status adopt(const Reading *reading, const Member *member)
{
    if (member->status != OK)
        return fail(member->status, "%s", member->message);
    return notes_append(reading->notes, &member->notes);
}

static Status conclude(const Search *search, const char *name, Contents *contents)
{
    const Reading *reading = search->reading;
    const bool rhs_alone = search->rhs.pool && (reading->wants_vectors || !search->matrix.pool);
    const Member *chosen = rhs_alone ? &search->rhs : &search->matrix;
    if (!chosen->pool)
        return fail(FAIL_INPUT, "%s: the archive holds no Matrix Market or Harwell-Boeing file",
                    name);
    for (const Rival *rival = search->rivals; rival && !rhs_alone; rival = rival->next)
        if (strcmp(rival->path, chosen->path) != 0 && !belongs_to(rival->stem, chosen))
            return fail(FAIL_INPUT,
                        "%s: the archive holds both %s and %s: unpack the one that is meant", name,
                        chosen->path, rival->path);
    TRY(adopt(reading, chosen));
    *contents = chosen->contents;
    if (rhs_alone || !search->rhs.pool || !reading->wants_rhs)
        return OK;
    contents->rhs = search->rhs.contents.matrix;
    contents->exact = (Triplets){0};
    return adopt(reading, &search->rhs);
}

static Status read_archive(const Reading *reading, Source *source, Contents *contents)
{
    Archive *archive;
    Search search = {.reading = reading};
    TRY(archive_open(reading->pool, source, &archive));
    for (;;) {
        Member member = {0};
        Source *inner;
        TRY(pool_create(reading->pool, &member.pool));
        TRY(archive_next(member.pool, archive, &member.path, &inner));
        if (!inner)
            return conclude(&search, source->name, contents);
        TRY(consider(&search, inner, &member));
        pool_free(member.pool);
    }
}

Status contents_read(const Reading *reading, const char *path, Contents *contents)
{
    Source *source;
    TRY(source_open(reading->pool, path, &source));
    TRY(decode(reading->pool, &source));
    if (is_archive(source))
        return read_archive(reading, source, contents);
    const char *advice = binary_advice(source);
    if (advice)
        return fail(FAIL_INPUT, "%s:1: %s", source->name, advice);
    Text text;
    FileFormat format;
    TRY(format_detect(reading->pool, source, &text, &format));
    return format_read(reading, &text, format, contents);
}
