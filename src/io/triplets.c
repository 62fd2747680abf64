#include "io/triplets.h"

#include "base/team.h"
#include "io/assemble.h"

#include <string.h>

enum { ENTRIES_PER_PIECE = 65536 };

/* Numbers that should be equal may differ by this much, relatively, from rounding. */
static const double ROUNDING = 1e-12;

Status triplets_reserve(Pool *pool, Triplets *t, Offset capacity)
{
    if (!t->is_array) {
        TRY(REALLOCATE(pool, t->row, capacity));
        TRY(REALLOCATE(pool, t->column, capacity));
    }
    TRY(REALLOCATE(pool, t->value, capacity * (Offset)field_width(t->field)));
    t->capacity = capacity;
    return OK;
}

void triplets_release(Triplets *t)
{
    pool_release(t->row);
    pool_release(t->column);
    pool_release(t->value);
    t->row = t->column = NULL;
    t->value = NULL;
    t->count = t->capacity = 0;
}

static double complex value_at(const void *values, Field field, Offset k)
{
    const double *parts = values;
    return field == FIELD_REAL ? parts[k] : parts[2 * k] + parts[2 * k + 1] * I;
}

/* `value` may lie among the triplets' own. */
static void append(Triplets *t, Index i, Index j, const double *value)
{
    t->row[t->count] = i;
    t->column[t->count] = j;
    memmove(t->value + t->count++ * field_width(t->field), value, field_size(t->field));
}

Status triplets_index_array(Pool *pool, Triplets *t)
{
    const Offset stored = t->count;
    const Index skipped = t->mirror == MIRROR_SKEW;
    TRY(ALLOCATE(pool, t->row, stored));
    TRY(ALLOCATE(pool, t->column, stored));
    t->is_array = false;
    t->count = 0;
    Offset k = 0;
    for (Index j = 0; k < stored; j++)
        for (Index i = t->mirror == MIRROR_NONE ? 0 : j + skipped; i < t->rows; i++, k++)
            if (value_at(t->value, t->field, k) != 0)
                append(t, i, j, t->value + k * field_width(t->field));
    return OK;
}

typedef struct {
    const Triplets *t;
    atomic_bool has_lower, has_upper;
} Halves;

/* A diagonal entry must be its own image. */
static Status check_diagonal(const Triplets *t, Offset k)
{
    const double complex entry = value_at(t->value, t->field, k);
    if (t->mirror == MIRROR_SKEW ? entry != 0 : fabs(cimag(entry)) > ROUNDING * cabs(entry))
        return fail(FAIL_INPUT,
                    "%s:%lld: the matrix is declared %s, but its diagonal entry (%d, %d) is not %s",
                    t->name, (long long)t->line, mirror_name(t->mirror), t->row[k] + 1,
                    t->row[k] + 1, t->mirror == MIRROR_SKEW ? "zero" : "real");
    if (t->field == FIELD_COMPLEX)
        t->value[2 * k + 1] = 0;
    return OK;
}

static Status survey_halves(void *context, Piece piece)
{
    Halves *job = context;
    const Triplets *t = job->t;
    int lower = 0, upper = 0;
    for (Offset k = piece.begin; k < piece.end; k++) {
        lower |= t->row[k] > t->column[k];
        upper |= t->row[k] < t->column[k];
    }
    if (lower)
        job->has_lower = true;
    if (upper)
        job->has_upper = true;
    for (Offset k = piece.begin; t->mirror != MIRROR_SYMMETRIC && k < piece.end; k++)
        if (t->row[k] == t->column[k])
            TRY(check_diagonal(t, k));
    return OK;
}

static bool is_image(const Csr *a, Mirror mirror, Offset k, Offset partner)
{
    const double complex entry = value_at(a->value, a->field, k);
    const double complex other = value_at(a->value, a->field, partner);
    const double complex image =
        mirror_sign(mirror, 0) * creal(other) + mirror_sign(mirror, 1) * cimag(other) * I;
    return cabs(entry - image) <= ROUNDING * cabs(entry);
}

/* Where a pair of entries is stored on both sides of the diagonal, keeps the lower. */
static Status keep_one_half(Pool *pool, Triplets *t, Notes *notes)
{
    Csr a;
    TRY(assemble(pool, t, MIRROR_NONE, notes, &a));
    t->count = 0;
    for (Index i = 0; i < a.rows; i++) {
        for (Offset k = a.start[i]; k < a.start[i + 1]; k++) {
            const Index j = a.column[k];
            const Offset partner = j > i ? csr_find(&a, j, i) : -1;
            if (partner < 0)
                append(t, i, j, (const double *)a.value + k * field_width(a.field));
            else if (!is_image(&a, t->mirror, k, partner))
                return fail(FAIL_INPUT,
                            "%s:%lld: the matrix is declared %s, but its entries (%d, %d) and "
                            "(%d, %d) disagree: if both are right, declare it general",
                            t->name, (long long)t->line, mirror_name(t->mirror), j + 1, i + 1,
                            i + 1, j + 1);
        }
    }
    const bool dropped = t->count < csr_entries(&a);
    csr_release(&a);
    return note(dropped ? notes : NULL, NOTE_WARNING,
                "%s: both halves of a %s matrix are stored; they agree, and were not added up",
                t->name, mirror_name(t->mirror));
}

Status triplets_to_csr(Pool *pool, Triplets *t, Notes *notes, Csr *a)
{
    if (t->is_array)
        TRY(triplets_index_array(pool, t));
    Halves halves = {.t = t};
    if (t->mirror != MIRROR_NONE)
        TRY(parallel_try(t->count, ENTRIES_PER_PIECE, survey_halves, &halves));
    if (halves.has_lower && halves.has_upper)
        TRY(keep_one_half(pool, t, notes));
    TRY(assemble(pool, t, t->mirror, notes, a));
    triplets_release(t);
    return OK;
}

Status triplets_to_dense(Pool *pool, Triplets *t, Notes *notes, Dense *v)
{
    const size_t size = field_size(t->field);
    TRY(dense_zeros(pool, t->rows, t->columns, t->field, v));
    if (t->is_array && t->mirror == MIRROR_NONE) {
        if (t->count > 0)
            memcpy(v->value, t->value, (size_t)t->count * size);
        triplets_release(t);
        return OK;
    }
    Csr a;
    TRY(triplets_to_csr(pool, t, notes, &a));
    for (Index i = 0; i < a.rows; i++)
        for (Offset k = a.start[i]; k < a.start[i + 1]; k++)
            memcpy((char *)dense_column(v, a.column[k]) + i * size, (char *)a.value + k * size,
                   size);
    csr_release(&a);
    return OK;
}
