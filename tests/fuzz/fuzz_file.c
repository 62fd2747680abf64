/* Loads a file as a system or, if AS_VECTORS is true, as vectors. Formats are known by content, so
 * the corpus decides which parser gets the work. */
#include "fuzz.h"

#include "io/contents.h"
#include "io/load.h"

#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#ifndef AS_VECTORS
#define AS_VECTORS false
#endif

enum { LARGEST_LOADED = 200, LARGEST_ALLOWED = 1 << 21 };

static const char *file_in_memory(const uint8_t *data, size_t size)
{
    static int descriptor = -1;
    static char path[32];
    if (descriptor < 0) {
        descriptor = memfd_create("input", 0);
        snprintf(path, sizeof path, "/proc/self/fd/%d", descriptor);
    }
    REQUIRE(ftruncate(descriptor, (off_t)size) == 0);
    REQUIRE(pwrite(descriptor, data, size, 0) == (ssize_t)size);
    return path;
}

/* Whether the call succeeded. A refusal must blame the input, by name. */
static bool accepted(Status status, const char *path)
{
    REQUIRE(status == OK ||
            (status == FAIL_INPUT && strncmp(failure_message(), path, strlen(path)) == 0));
    return status == OK;
}

static void check_finite(const double *value, Field field, Offset count)
{
    for (size_t k = 0; k < (size_t)count * field_width(field); k++)
        REQUIRE(isfinite(value[k]));
}

static void check_system(const System *system)
{
    const Csr *a = &system->a;
    const bool mirrored = system->mirrored.symmetric || system->mirrored.hermitian;
    for (Index i = 0; i < a->rows; i++) {
        for (Offset k = a->start[i]; k < a->start[i + 1]; k++) {
            REQUIRE(a->column[k] > (k == a->start[i] ? -1 : a->column[k - 1]));
            REQUIRE(a->column[k] < a->columns);
            REQUIRE(!mirrored || csr_find(a, a->column[k], i) >= 0);
        }
    }
    check_finite(a->value, a->field, csr_entries(a));
    REQUIRE(system->b.rows == a->rows && system->b.field == a->field && system->b.columns > 0);
    check_finite(system->b.value, a->field, (Offset)a->rows * system->b.columns);
}

static void load(Pool *pool, const char *path, bool zero_based)
{
    Notes notes = {.pool = pool};
    const Reading reading = {pool, &notes, zero_based, AS_VECTORS, true, .threads = 1};
    Contents contents;
    if (!accepted(contents_read(&reading, path, &contents), path))
        return;
    const Triplets *t = &contents.matrix;
    const Index size = MAX(t->rows, t->columns);
    if (size > LARGEST_LOADED && (size <= LARGEST_ALLOWED || AS_VECTORS))
        return; /* valid, but slow */
    if (AS_VECTORS) {
        Dense v;
        if (accepted(vectors_load(pool, path, size, FIELD_COMPLEX, &notes, &v), path))
            check_finite(v.value, v.field, (Offset)v.rows * v.columns);
        return;
    }
    System system;
    const Inputs inputs = {.matrix = path, .zero_based = zero_based};
    if (accepted(system_load(pool, &inputs, &notes, &system), path))
        check_system(&system);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Pool *pool;
    REQUIRE(pool_create(NULL, &pool) == OK);
    load(pool, file_in_memory(data, size), size % 8 == 0);
    pool_free(pool);
    return 0;
}
