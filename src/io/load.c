#include "io/load.h"

#include "base/clock.h"
#include "base/random.h"
#include "io/mmio.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

typedef struct {
    Index i, j;
    double value[2];
} Entry;

static void close_file(void *file)
{
    gzclose(file);
}

static Status assemble(Pool *pool, const Entry *entry, Offset count, Csr *a)
{
    const size_t width = field_width(a->field);
    for (Offset k = 0; k < count; k++)
        a->start[entry[k].i + 1]++;
    TRY(csr_reserve(pool, a, true));
    double *value = a->value;
    for (Offset k = 0; k < count; k++) {
        const Offset to = a->start[entry[k].i]++;
        a->column[to] = entry[k].j;
        memcpy(value + to * width, entry[k].value, field_size(a->field));
    }
    memmove(a->start + 1, a->start, (size_t)a->rows * sizeof *a->start);
    a->start[0] = 0;
    TRY(csr_sort_rows(pool, a));
    Offset to = 0, k = 0;
    for (Index i = 0; i < a->rows; i++) {
        for (; k < a->start[i + 1]; k++) {
            const bool repeated = to > a->start[i] && a->column[to - 1] == a->column[k];
            to -= repeated;
            for (size_t c = 0; c < width; c++)
                value[to * width + c] =
                    value[k * width + c] + (repeated ? value[to * width + c] : 0);
            a->column[to++] = a->column[k];
        }
        a->start[i + 1] = to;
    }
    return OK;
}

Status matrix_load(Pool *pool, const char *path, bool zero_based, Notes *notes, Csr *a,
                   Symmetry *mirrored)
{
    (void)notes;
    gzFile file = strcmp(path, "-") == 0 ? gzdopen(dup(0), "r") : gzopen(path, "r");
    if (!file)
        return fail(FAIL_INPUT, "%s: %s", path, strerror(errno));
    TRY(pool_defer(pool, close_file, file));
    char line[4096];
    const char *fault;
    MM_typecode code;
    if (!gzgets(file, line, sizeof line) || mm_parse_banner(line, &code, &fault))
        return fail(FAIL_INPUT, "%s:1: not a Matrix Market file", path);
    int64_t size[3] = {0};
    long number = 1;
    for (int found = 0; found != 2 + mm_is_coordinate(code); number++)
        if (!gzgets(file, line, sizeof line) || (found = mm_parse_sizes(line, 3, size)) < 0)
            return fail(FAIL_INPUT, "%s:%ld: no size line", path, number);
    const bool half = !mm_is_general(code), skew = mm_is_skew(code);
    if (mm_is_array(code))
        size[2] = half ? size[0] * (size[0] + 1 - 2 * skew) / 2 : size[0] * size[1];
    Entry *entry;
    TRY(ALLOCATE(pool, entry, size[2] * (1 + half)));
    Offset count = 0;
    Entry e = {.i = skew - 1};
    for (Offset k = 0; k < size[2]; number++) {
        if (!gzgets(file, line, sizeof line))
            return fail(FAIL_INPUT, "%s:%ld: too few entries", path, number);
        char *p = line + strspn(line, " \t\r\n");
        if (*p == '%' || !*p)
            continue;
        if (mm_is_coordinate(code)) {
            e.i = (Index)strtol(p, &p, 10) - !zero_based;
            e.j = (Index)strtol(p, &p, 10) - !zero_based;
        } else if (++e.i == size[0]) {
            e.j++;
            e.i = half ? e.j + skew : 0;
        }
        if (e.i < 0 || e.j < 0 || e.i >= size[0] || e.j >= size[1])
            return fail(FAIL_INPUT, "%s:%ld: index out of range", path, number + 1);
        e.value[0] = mm_is_pattern(code) ? 1 : strtod(p, &p);
        e.value[1] = mm_is_complex(code) ? strtod(p, &p) : 0;
        entry[count++] = e;
        if (half && e.i != e.j)
            entry[count++] = (Entry){e.j,
                                     e.i,
                                     {skew ? -e.value[0] : e.value[0],
                                      mm_is_symmetric(code) ? e.value[1] : -e.value[1]}};
        k++;
    }
    TRY(csr_begin(pool, (Index)size[0], (Index)size[1],
                  mm_is_complex(code) ? FIELD_COMPLEX : FIELD_REAL, a));
    TRY(assemble(pool, entry, count, a));
    pool_release(entry);
    *mirrored = (Symmetry){half && !skew && (mm_is_symmetric(code) || !mm_is_complex(code)),
                           half && !skew && (mm_is_hermitian(code) || !mm_is_complex(code))};
    return OK;
}

Status vectors_load(Pool *pool, const char *path, Index rows, Field field, Notes *notes, Dense *v)
{
    Csr a;
    TRY(matrix_load(pool, path, false, notes, &a, &(Symmetry){0}));
    if (a.rows != rows || a.field > field)
        return fail(FAIL_INPUT, "%s: does not match the matrix", path);
    TRY(dense_zeros(pool, rows, a.columns, field, v));
    for (Index i = 0; i < rows; i++)
        for (Offset k = a.start[i]; k < a.start[i + 1]; k++)
            memcpy((double *)dense_column(v, a.column[k]) + i * field_width(field),
                   (double *)a.value + k * field_width(a.field), field_size(a.field));
    csr_release(&a);
    return OK;
}

Status system_load(Pool *pool, const Inputs *inputs, Notes *notes, System *system)
{
    const double started = clock_seconds();
    *system = (System){.name = inputs->matrix,
                       .rhs_origin = inputs->rhs ? inputs->rhs : "A*1",
                       .grid = inputs->grid};
    const Csr *a = &system->a;
    TRY(matrix_load(pool, inputs->matrix, inputs->zero_based, notes, &system->a,
                    &system->mirrored));
    const size_t width = field_width(a->field);
    if (inputs->rhs) {
        TRY(vectors_load(pool, inputs->rhs, a->rows, a->field, notes, &system->b));
    } else {
        TRY(dense_zeros(pool, a->rows, 1, a->field, &system->b));
        TRY(dense_zeros(pool, a->columns, 1, a->field, &system->exact));
        for (Index j = 0; j < a->columns; j++)
            ((double *)system->exact.value)[j * width] = 1;
        for (Index i = 0; i < a->rows; i++)
            for (size_t k = a->start[i] * width; k < a->start[i + 1] * width; k++)
                ((double *)system->b.value)[i * width + k % width] += ((double *)a->value)[k];
    }
    if (inputs->exact)
        TRY(vectors_load(pool, inputs->exact, a->columns, a->field, notes, &system->exact));
    if (inputs->x0 && strncmp(inputs->x0, "random", 6) == 0) {
        const uint64_t seed = inputs->x0[6] ? strtoull(inputs->x0 + 7, NULL, 10) : 0;
        TRY(dense_zeros(pool, a->columns, 1, a->field, &system->x0));
        for (size_t k = 0; k < a->columns * width; k++)
            ((double *)system->x0.value)[k] = random_signed(seed, k);
    } else if (inputs->x0 && strcmp(inputs->x0, "zero") != 0) {
        TRY(vectors_load(pool, inputs->x0, a->columns, a->field, notes, &system->x0));
    }
    system->read_seconds = clock_seconds() - started;
    return OK;
}
