#include "io/assemble.h"

#include "base/team.h"

#include <string.h>

enum { ROWS_PER_PIECE = 16384, AHEAD = 16 };

/* A counting sort. Each band of the entries counts and places its own, after those of the bands
 * before it, so a row keeps the stored order however many bands there are. */
typedef struct {
    const Triplets *t;
    Mirror mirror;
    const Csr *a;
    int bands;
    Offset *cursor; /* cursor[band * rows + i]: first a count, then where the next entry goes */
    atomic_bool disordered;
} Assembly;

static void count_band(void *context, Piece band)
{
    const Assembly *job = context;
    const Index *row = job->t->row, *column = job->t->column;
    Offset *restrict count = job->cursor + band.index * job->a->rows;
    for (Offset k = band.begin; k < band.end; k++)
        count[row[k]]++;
    if (job->mirror != MIRROR_NONE)
        for (Offset k = band.begin; k < band.end; k++)
            count[column[k]] += row[k] != column[k];
}

static void add_counts(void *context, Piece piece)
{
    const Assembly *job = context;
    for (Offset band = 0; band < job->bands; band++)
        for (Offset i = piece.begin; i < piece.end; i++)
            job->a->start[i + 1] += job->cursor[band * job->a->rows + i];
}

static void set_cursors(void *context, Piece piece)
{
    const Assembly *job = context;
    const Offset rows = job->a->rows, cursors = job->bands * rows;
    for (Offset i = piece.begin; i < piece.end; i++) {
        Offset next = job->a->start[i];
        for (Offset c = i; c < cursors; c += rows) {
            const Offset count = job->cursor[c];
            job->cursor[c] = next;
            next += count;
        }
    }
}

static inline void place_entries(const Assembly *job, Piece band, size_t width)
{
    const Triplets t = *job->t;
    Offset *restrict cursor = job->cursor + band.index * job->a->rows;
    Index *restrict column = job->a->column;
    double *restrict value = job->a->value;
    const bool mirrored = job->mirror != MIRROR_NONE;
    const double sign[] = {mirror_sign(job->mirror, 0), mirror_sign(job->mirror, 1)};
    for (Offset k = band.begin; k < band.end; k++) {
        if (k + 2 * AHEAD < band.end) {
            __builtin_prefetch(cursor + t.row[k + 2 * AHEAD]);
            __builtin_prefetch(column + cursor[t.row[k + AHEAD]], 1);
            __builtin_prefetch(value + cursor[t.row[k + AHEAD]] * width, 1);
        }
        const Index i = t.row[k], j = t.column[k];
        const Offset to = cursor[i]++;
        column[to] = j;
        for (size_t part = 0; part < width; part++)
            value[to * width + part] = t.value[k * width + part];
        if (!mirrored || i == j)
            continue;
        const Offset image = cursor[j]++;
        column[image] = i;
        for (size_t part = 0; part < width; part++)
            value[image * width + part] = sign[part] * t.value[k * width + part];
    }
}

static void place_band(void *context, Piece band)
{
    const Assembly *job = context;
    if (job->t->field == FIELD_REAL)
        place_entries(job, band, 1);
    else
        place_entries(job, band, 2);
}

static void check_order(void *context, Piece piece)
{
    Assembly *job = context;
    const Offset *start = job->a->start;
    const Index *column = job->a->column;
    /* Columns may fail to rise only where a row begins. */
    Offset falls = 0;
    for (Offset k = start[piece.begin] + 1; k < start[piece.end]; k++)
        falls += column[k] <= column[k - 1];
    for (Offset i = piece.begin + 1; i < piece.end; i++)
        if (start[i] > start[piece.begin] && start[i] < start[i + 1])
            falls -= column[start[i]] <= column[start[i] - 1];
    if (falls > 0)
        job->disordered = true;
}

static bool columns_rise(Assembly *job)
{
    job->disordered = false;
    parallel_for(job->a->rows, csr_grain(job->a), check_order, job);
    return !job->disordered;
}

static Status sum_duplicates(const Assembly *job, Notes *notes)
{
    const Csr a = *job->a;
    const size_t width = field_width(a.field);
    double *value = a.value;
    Offset kept = 0, duplicates = 0;
    for (Offset i = 0, k = 0; i < a.rows; a.start[++i] = kept) {
        for (; k < a.start[i + 1]; k++) {
            if (kept == a.start[i] || a.column[kept - 1] != a.column[k]) {
                memmove(value + kept * width, value + k * width, field_size(a.field));
                a.column[kept++] = a.column[k];
                continue;
            }
            duplicates += job->mirror == MIRROR_NONE || a.column[k] <= i;
            for (size_t part = 0; part < width; part++) {
                double *sum = value + (kept - 1) * width + part;
                *sum += value[k * width + part];
                if (!isfinite(*sum))
                    return fail(FAIL_INPUT,
                                "%s: the duplicates of entry (%lld, %d) add up to more than "
                                "double precision holds",
                                job->t->name, (long long)i + 1, a.column[k] + 1);
            }
        }
    }
    return note(notes, NOTE_WARNING, "%s: %lld duplicate %s summed", job->t->name,
                (long long)duplicates, duplicates == 1 ? "entry was" : "entries were");
}

Status assemble(Pool *pool, const Triplets *t, Mirror mirror, Notes *notes, Csr *a)
{
    const Offset affordable = t->count / MAX(t->rows, 1) + 1;
    Assembly job = {t, mirror, a, .bands = (int)MIN(team_size(), affordable)};
    const Offset band_size = divide_up(MAX(t->count, 1), job.bands);
    TRY(csr_begin(pool, t->rows, t->columns, t->field, a));
    TRY(ALLOCATE_ZEROED(pool, job.cursor, (Offset)job.bands * t->rows));
    parallel_for(t->count, band_size, count_band, &job);
    parallel_for(t->rows, ROWS_PER_PIECE, add_counts, &job);
    TRY(csr_reserve(pool, a, true));
    parallel_for(t->rows, ROWS_PER_PIECE, set_cursors, &job);
    parallel_for(t->count, band_size, place_band, &job);
    pool_release(job.cursor);
    if (columns_rise(&job))
        return OK;
    TRY(csr_sort_rows(pool, a));
    return columns_rise(&job) ? OK : sum_duplicates(&job, notes);
}
