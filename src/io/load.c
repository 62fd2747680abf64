#include "io/load.h"

#include "base/clock.h"
#include "base/random.h"
#include "base/team.h"
#include "io/contents.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Memory must follow the entries in a file, not its size line. */
enum { SMALL_SIZE = 1 << 20, SIZE_PER_ENTRY = 64, FEW_COLUMNS = 64 };

static bool is_hollow(Offset size, const Triplets *t)
{
    return size > SMALL_SIZE + SIZE_PER_ENTRY * t->count;
}

static Status check_hollow(const Triplets *t)
{
    if (is_hollow(MAX(t->rows, t->columns), t))
        return fail(FAIL_INPUT,
                    "%s:%lld: a %d x %d matrix with %lld entr%s is almost all empty rows or "
                    "columns: is the size line right?",
                    t->name, (long long)t->line, t->rows, t->columns, (long long)t->count,
                    t->count == 1 ? "y" : "ies");
    return OK;
}

Status check_matrix_size(const Triplets *t)
{
    if (t->rows == 0 || t->columns == 0)
        return fail(FAIL_INPUT, "%s:%lld: the matrix is empty (%d x %d): there is nothing to solve",
                    t->name, (long long)t->line, t->rows, t->columns);
    return check_hollow(t);
}

Status check_vectors_size(const Triplets *t, Index rows)
{
    if (t->rows < rows && t->passed > 0)
        return fail(FAIL_INPUT,
                    "%s:%lld: there are %d rows of numbers, but the matrix needs %d; this line "
                    "was passed over, as a heading or an empty cell",
                    t->name, (long long)t->passed, t->rows, rows);
    if (t->rows != rows || t->columns == 0)
        return fail(FAIL_INPUT, "%s:%lld: this is %d x %d, but the matrix needs a vector of %d%s",
                    t->name, (long long)t->line, t->rows, t->columns, rows,
                    t->columns == rows ? ": several vectors must be columns, not rows" : "");
    if (t->columns > FEW_COLUMNS &&
        (t->columns > t->count || is_hollow((Offset)rows * t->columns, t)))
        return fail(FAIL_INPUT,
                    "%s:%lld: this is a sparse %d x %d matrix, not a set of vectors: to solve "
                    "with several matrices, use --each",
                    t->name, (long long)t->line, t->rows, t->columns);
    return OK;
}

Status check_unknowns_columns(const char *path, Index columns, Index right_hand_sides)
{
    if (columns != 1 && columns != right_hand_sides)
        return fail(FAIL_INPUT, "%s: this has %d columns, but the right-hand side has %d", path,
                    columns, right_hand_sides);
    return OK;
}

Status check_grid(Grid grid, Index rows)
{
    const double nodes = (double)grid.nx * grid.ny * grid.nz;
    if (nodes > 0 && nodes != rows)
        return fail(FAIL_USAGE, "--grid has %.0f nodes, but the matrix has %d rows", nodes, rows);
    return OK;
}

typedef struct {
    Pool *pool;
    Triplets *t;
    Notes *notes;
    Csr *a;
} Assembling;

static Status run_assembly(void *context)
{
    const Assembling *job = context;
    return triplets_to_csr(job->pool, job->t, job->notes, job->a);
}

static Status make_matrix(Pool *pool, const Reading *reading, Triplets *t, Csr *a,
                          Symmetry *mirrored)
{
    *mirrored = mirror_symmetry(t->mirror, t->field);
    return team_run(team_size_for(reading->threads, t->count), run_assembly,
                    &(Assembling){pool, t, reading->notes, a});
}

/* One row stands for one column. */
static void turn_upright(Triplets *t)
{
    Index *row = t->row;
    t->row = t->column;
    t->column = row;
    t->rows = t->columns;
    t->columns = 1;
}

static Status make_vectors(Pool *pool, Triplets *t, Index rows, Notes *notes, Dense *v)
{
    if (t->rows == 1 && t->columns == rows)
        turn_upright(t);
    TRY(check_vectors_size(t, rows));
    return triplets_to_dense(pool, t, notes, v);
}

static Status read_vectors(Pool *pool, Reading reading, const char *path, Index rows, Dense *v)
{
    Contents contents;
    reading.wants_vectors = true;
    TRY(pool_create(pool, &reading.pool));
    TRY(contents_read(&reading, path, &contents));
    Triplets *t = contents.rhs.name ? &contents.rhs : &contents.matrix;
    TRY(make_vectors(pool, t, rows, reading.notes, v));
    pool_free(reading.pool);
    return OK;
}

/* Replaces real values with complex ones. */
static Status make_complex(Pool *pool, Field *field, void **values, Offset count)
{
    if (*field == FIELD_COMPLEX)
        return OK;
    const double *real = *values;
    double complex *wider;
    TRY(ALLOCATE(pool, wider, count));
    for (Offset k = 0; k < count; k++)
        wider[k] = real[k];
    pool_release(real);
    *values = wider;
    *field = FIELD_COMPLEX;
    return OK;
}

static Status make_dense_complex(Pool *pool, Dense *v)
{
    return make_complex(pool, &v->field, &v->value, (Offset)v->rows * v->columns);
}

Status matrix_load(Pool *pool, const char *path, bool zero_based, Notes *notes, Csr *a,
                   Symmetry *mirrored)
{
    Reading reading = {.notes = notes, .zero_based = zero_based, .threads = 1};
    Contents contents;
    TRY(pool_create(pool, &reading.pool));
    TRY(contents_read(&reading, path, &contents));
    TRY(check_hollow(&contents.matrix));
    TRY(make_matrix(pool, &reading, &contents.matrix, a, mirrored));
    pool_free(reading.pool);
    return OK;
}

Status vectors_load(Pool *pool, const char *path, Index rows, Field field, Notes *notes, Dense *v)
{
    TRY(read_vectors(pool, (Reading){.notes = notes, .threads = 1}, path, rows, v));
    if (v->field == FIELD_COMPLEX && field == FIELD_REAL)
        return fail(FAIL_INPUT, "%s: the vectors are complex, but the system is real", path);
    return field == FIELD_COMPLEX ? make_dense_complex(pool, v) : OK;
}

Status rhs_beside_path(Pool *pool, const char *matrix, const char **path)
{
    static const char *const endings[] = {"", ".gz", ".bz2", ".xz", ".zst", ".zip"};
    const char *slash = strrchr(matrix, '/'), *name = slash ? slash + 1 : matrix;
    /* A name may have dots of its own, so the longest stem is tried first. */
    const char *end = strcmp(matrix, "-") == 0 ? name : name + strlen(name);
    for (int cut = 0; cut <= 2 && end && end > name; cut++) {
        for (size_t k = 0; k < COUNT_OF(endings); k++) {
            char *tried;
            TRY(pool_printf(pool, &tried, "%.*s_b.mtx%s", (int)(end - matrix), matrix, endings[k]));
            *path = tried;
            if (access(tried, F_OK) == 0)
                return OK;
            pool_release(tried);
        }
        if (strncmp(end, ".mtx", 4) == 0)
            break;
        end = memrchr(name, '.', (size_t)(end - name));
    }
    *path = NULL;
    return OK;
}

Status parse_start(const char *x0, StartKind *kind, uint64_t *seed)
{
    static const char prefix[] = "random:";
    *seed = 0;
    *kind = START_RANDOM;
    if (!x0 || strcmp(x0, "zero") == 0) {
        *kind = START_ZERO;
    } else if (strncmp(x0, prefix, strlen(prefix)) == 0) {
        const char *digits = x0 + strlen(prefix);
        errno = 0;
        *seed = strtoull(digits, NULL, 10);
        if (errno != 0 || !*digits || digits[strspn(digits, "0123456789")])
            return fail(FAIL_USAGE, "the seed in '%s' must be a whole number below 2^64", x0);
    } else if (strcmp(x0, "random") != 0) {
        *kind = START_FILE;
    }
    return OK;
}

static Status make_random(Pool *pool, const Csr *a, uint64_t seed, Dense *v)
{
    TRY(dense_zeros(pool, a->columns, 1, a->field, v));
    for (size_t k = 0; k < a->columns * field_width(a->field); k++)
        ((double *)v->value)[k] = random_signed(seed, k);
    return OK;
}

/* b = A*1, whose solution is known. */
static Status make_row_sums(Pool *pool, System *system)
{
    const Csr *a = &system->a;
    const size_t width = field_width(a->field);
    system->rhs_origin = "A*1";
    TRY(dense_zeros(pool, a->rows, 1, a->field, &system->b));
    TRY(dense_zeros(pool, a->columns, 1, a->field, &system->exact));
    for (Index j = 0; j < a->columns; j++)
        ((double *)system->exact.value)[j * width] = 1;
    for (Index i = 0; i < a->rows; i++) {
        for (size_t part = 0; part < width; part++) {
            double sum = 0;
            for (Offset k = a->start[i]; k < a->start[i + 1]; k++)
                sum += ((const double *)a->value)[k * width + part];
            if (!isfinite(sum))
                return fail(FAIL_INPUT, "%s: A*1 overflows in row %d: give a right-hand side",
                            system->name, i + 1);
            ((double *)system->b.value)[i * width + part] = sum;
        }
    }
    return OK;
}

static Status load_equations(Pool *pool, Reading reading, const char *rhs, System *system)
{
    Contents contents;
    const Csr *a = &system->a;
    reading.wants_rhs = !rhs;
    TRY(pool_create(pool, &reading.pool));
    TRY(contents_read(&reading, system->name, &contents));
    TRY(check_matrix_size(&contents.matrix));
    TRY(check_grid(system->grid, contents.matrix.rows));
    TRY(make_matrix(pool, &reading, &contents.matrix, &system->a, &system->mirrored));
    system->rhs_origin = rhs ? rhs : "inside the file";
    if (rhs) {
        TRY(read_vectors(pool, reading, rhs, a->rows, &system->b));
    } else if (contents.rhs.name) {
        TRY(make_vectors(pool, &contents.rhs, a->rows, reading.notes, &system->b));
        if (contents.exact.name)
            TRY(make_vectors(pool, &contents.exact, a->columns, reading.notes, &system->exact));
    } else {
        TRY(make_row_sums(pool, system));
    }
    pool_free(reading.pool);
    return OK;
}

static Status load_unknowns(Pool *pool, const Reading *reading, const char *path,
                            const System *system, Dense *v)
{
    TRY(read_vectors(pool, *reading, path, system->a.columns, v));
    return check_unknowns_columns(path, v->columns, system->b.columns);
}

static Status unify_fields(Pool *pool, System *system)
{
    Csr *a = &system->a;
    Dense *vectors[] = {&system->b, &system->exact, &system->x0};
    for (size_t k = 0; k < COUNT_OF(vectors); k++)
        if (vectors[k]->field == FIELD_COMPLEX)
            TRY(make_complex(pool, &a->field, &a->value, csr_entries(a)));
    for (size_t k = 0; k < COUNT_OF(vectors); k++)
        if (a->field == FIELD_COMPLEX && vectors[k]->columns > 0)
            TRY(make_dense_complex(pool, vectors[k]));
    return OK;
}

Status check_standard_input(const Inputs *inputs)
{
    const char *paths[] = {inputs->matrix, inputs->rhs, inputs->exact, inputs->x0};
    int uses = 0;
    for (size_t k = 0; k < COUNT_OF(paths); k++)
        uses += paths[k] && strcmp(paths[k], "-") == 0;
    return uses > 1 ? fail(FAIL_USAGE, "only one of the inputs can be standard input") : OK;
}

Status system_load(Pool *pool, const Inputs *inputs, Notes *notes, System *system)
{
    const double started = clock_seconds();
    const Reading reading = {
        .notes = notes,
        .zero_based = inputs->zero_based,
        .threads = MAX(inputs->threads, 1),
        .progress = inputs->progress,
        .progress_context = inputs->progress_context,
    };
    *system = (System){.name = inputs->matrix, .grid = inputs->grid};
    StartKind start;
    uint64_t seed;
    TRY(parse_start(inputs->x0, &start, &seed));
    TRY(check_standard_input(inputs));
    const char *rhs = inputs->rhs;
    if (!rhs && inputs->rhs_beside)
        TRY(rhs_beside_path(pool, inputs->matrix, &rhs));

    TRY(load_equations(pool, reading, rhs, system));
    if (inputs->exact)
        TRY(load_unknowns(pool, &reading, inputs->exact, system, &system->exact));
    if (start == START_FILE)
        TRY(load_unknowns(pool, &reading, inputs->x0, system, &system->x0));
    TRY(unify_fields(pool, system));
    if (start == START_RANDOM)
        TRY(make_random(pool, &system->a, seed, &system->x0));
    system->read_seconds = clock_seconds() - started;
    return OK;
}
