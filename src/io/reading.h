/* What the readers of all formats take and give. */
#ifndef ITSOLVE_IO_READING_H
#define ITSOLVE_IO_READING_H

#include "io/text.h"
#include "io/triplets.h"

struct Market;

typedef struct {
    Pool *pool; /* for the contents, and the readers' buffers */
    Notes *notes;
    bool zero_based;
    bool wants_vectors; /* rather than a matrix: plain numbers will do */
    bool wants_rhs;     /* an archive's right-hand side is not to be skipped */
    int threads;
    void (*progress)(void *context, const char *path, int64_t bytes, int64_t total); /* or NULL */
    void *progress_context;
    /* If set, reads the entries of a Matrix Market file outside an archive, in place of
     * market_read, whose contents then have the shape alone. */
    Status (*take_entries)(void *context, Text *text, const struct Market *market);
    void *take_context;
} Reading;

/* A file holds one matrix, or one set of vectors. Some formats add the other two. */
typedef struct {
    Triplets matrix, rhs, exact;
} Contents;

/* Sets the size of *t from a header in the last line taken, if it is within the limits. */
Status declare_size(const Text *text, int64_t rows, int64_t columns, Triplets *t);

Status note_pattern(const Reading *reading, const Text *text);

void report_progress(const Reading *reading, const Text *text);

#endif
