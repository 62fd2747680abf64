#include "sparse/csr.h"

#include "base/team.h"

#include <string.h>

enum { ENTRIES_PER_PIECE = 32768, SHORT_ROW = 32 };

Index csr_grain(const Csr *a)
{
    const Offset row_length = csr_entries(a) / MAX(a->rows, 1) + 1;
    return (Index)reduction_grain(a->rows, divide_up(ENTRIES_PER_PIECE, row_length));
}

Status csr_begin(Pool *pool, Index rows, Index columns, Field field, Csr *a)
{
    *a = (Csr){.rows = rows, .columns = columns, .field = field};
    return ALLOCATE_ZEROED(pool, a->start, (Offset)rows + 1);
}

Status csr_reserve(Pool *pool, Csr *a, bool with_values)
{
    for (Index i = 0; i < a->rows; i++)
        a->start[i + 1] += a->start[i];
    TRY(ALLOCATE(pool, a->column, csr_entries(a)));
    if (!with_values)
        return OK;
    a->value = pool_allocate(pool, csr_entries(a), field_size(a->field), false);
    return a->value ? OK : FAIL_MEMORY;
}

void csr_release(Csr *a)
{
    pool_release(a->start);
    pool_release(a->column);
    pool_release(a->value);
    *a = (Csr){0};
}

/* Entry k of `to` = entry l of `from`, but for its column. */
static inline void copy_value(const Csr *to, Offset k, const Csr *from, Offset l)
{
    if (!from->value)
        return;
    if (from->field == FIELD_REAL)
        ((double *)to->value)[k] = ((const double *)from->value)[l];
    else
        ((double complex *)to->value)[k] = ((const double complex *)from->value)[l];
}

static inline void copy_entry(const Csr *to, Offset k, const Csr *from, Offset l)
{
    to->column[k] = from->column[l];
    copy_value(to, k, from, l);
}

/* A stable merge sort of the entries begin <= k < end, with room for half of them in `spare`. */
static void sort_entries(const Csr *a, Offset begin, Offset end, const Csr *spare)
{
    if (end - begin <= SHORT_ROW) {
        for (Offset next = begin + 1; next < end; next++) {
            Offset k = next;
            copy_entry(spare, 0, a, next);
            for (; k > begin && a->column[k - 1] > spare->column[0]; k--)
                copy_entry(a, k, a, k - 1);
            copy_entry(a, k, spare, 0);
        }
        return;
    }
    const Offset half = (end - begin) / 2;
    sort_entries(a, begin, begin + half, spare);
    sort_entries(a, begin + half, end, spare);
    for (Offset k = 0; k < half; k++)
        copy_entry(spare, k, a, begin + k);
    for (Offset k = begin, left = 0, right = begin + half; left < half; k++) {
        if (right < end && a->column[right] < spare->column[left])
            copy_entry(a, k, a, right++);
        else
            copy_entry(a, k, spare, left++);
    }
}

static bool row_is_sorted(const Csr *a, Index i)
{
    for (Offset k = a->start[i] + 1; k < a->start[i + 1]; k++)
        if (a->column[k - 1] > a->column[k])
            return false;
    return true;
}

typedef struct {
    Pool *pool;
    const Csr *a;
} Sorting;

static Status sort_piece(void *context, Piece piece)
{
    const Sorting *job = context;
    const Csr *a = job->a;
    Offset longest = 0;
    for (Offset i = piece.begin; i < piece.end; i++)
        longest = MAX(longest, a->start[i + 1] - a->start[i]);
    Csr spare = {.field = a->field};
    TRY(ALLOCATE(job->pool, spare.column, longest / 2 + 1));
    if (a->value) {
        spare.value = pool_allocate(job->pool, longest / 2 + 1, field_size(a->field), false);
        if (!spare.value)
            return FAIL_MEMORY;
    }
    for (Index i = (Index)piece.begin; i < piece.end; i++)
        if (!row_is_sorted(a, i))
            sort_entries(a, a->start[i], a->start[i + 1], &spare);
    csr_release(&spare);
    return OK;
}

Status csr_sort_rows(Pool *pool, Csr *a)
{
    return parallel_try(a->rows, csr_grain(a), sort_piece, &(Sorting){pool, a});
}

/* Each band of A's rows counts and places its own entries. The result does not depend on how many
 * bands there are. */
typedef struct {
    const Csr *a;
    const Csr *t;
    bool conjugate;
    Index *filled; /* filled[band * columns + j]: entries of column j above the band's next row */
} Transposition;

static void count_band(void *context, Piece band)
{
    const Transposition *job = context;
    const Csr *a = job->a;
    Index *count = job->filled + band.index * a->columns;
    for (Offset k = a->start[band.begin]; k < a->start[band.end]; k++)
        count[a->column[k]]++;
}

static void place_band(void *context, Piece band)
{
    const Transposition *job = context;
    const Csr a = *job->a, t = *job->t;
    Index *filled = job->filled + band.index * a.columns;
    const bool negate = job->conjugate && a.value && a.field == FIELD_COMPLEX;
    for (Index i = (Index)band.begin; i < band.end; i++) {
        for (Offset k = a.start[i]; k < a.start[i + 1]; k++) {
            const Offset to = t.start[a.column[k]] + filled[a.column[k]]++;
            t.column[to] = i;
            copy_value(&t, to, &a, k);
            if (negate)
                ((double *)t.value)[2 * to + 1] *= -1;
        }
    }
}

Status csr_transpose(Pool *pool, const Csr *a, bool conjugate, Csr *t)
{
    const Offset affordable = csr_entries(a) / MAX(a->columns, 1) + 1;
    const int bands = (int)MIN(team_size(), affordable);
    const int64_t band_rows = divide_up(MAX(a->rows, 1), bands);
    Transposition job = {.a = a, .t = t, .conjugate = conjugate};
    TRY(csr_begin(pool, a->columns, a->rows, a->field, t));
    TRY(ALLOCATE_ZEROED(pool, job.filled, (Offset)bands * a->columns));
    parallel_for(a->rows, band_rows, count_band, &job);
    for (Index j = 0; j < a->columns; j++) {
        Index above = 0;
        for (Offset band = 0; band < bands; band++) {
            const Index count = job.filled[band * a->columns + j];
            job.filled[band * a->columns + j] = above;
            above += count;
        }
        t->start[j + 1] = above;
    }
    TRY(csr_reserve(pool, t, a->value != NULL));
    parallel_for(a->rows, band_rows, place_band, &job);
    pool_release(job.filled);
    return OK;
}

typedef struct {
    const Csr *a;
    const Csr *b;
    const Index *row_from, *column_to;
    bool drops_columns;
} Selection;

static void count_selected(void *context, Piece piece)
{
    const Selection *job = context;
    const Csr *a = job->a;
    for (Offset i = piece.begin; i < piece.end; i++) {
        const Offset from = job->row_from ? job->row_from[i] : i;
        Offset length = a->start[from + 1] - a->start[from];
        for (Offset k = a->start[from]; job->drops_columns && k < a->start[from + 1]; k++)
            length -= job->column_to[a->column[k]] < 0;
        job->b->start[i + 1] = length;
    }
}

static void copy_selected(void *context, Piece piece)
{
    enum { AHEAD = 8 };
    const Selection *job = context;
    const Csr a = *job->a, b = *job->b;
    for (Offset i = piece.begin; i < piece.end; i++) {
        if (job->row_from && i + AHEAD < piece.end)
            csr_prefetch_row(&a, job->row_from[i + AHEAD]);
        const Offset from = job->row_from ? job->row_from[i] : i;
        Offset to = b.start[i];
        for (Offset k = a.start[from]; k < a.start[from + 1]; k++) {
            const Index j = job->column_to ? job->column_to[a.column[k]] : a.column[k];
            if (j >= 0) {
                b.column[to] = j;
                copy_value(&b, to++, &a, k);
            }
        }
    }
}

Status csr_select(Pool *pool, const Csr *a, Index rows, const Index *row_from, Index columns,
                  const Index *column_to, Csr *b)
{
    Selection job = {a, b, row_from, column_to, column_to && columns < a->columns};
    TRY(csr_begin(pool, rows, columns, a->field, b));
    parallel_for(rows, csr_grain(a), count_selected, &job);
    TRY(csr_reserve(pool, b, a->value != NULL));
    parallel_for(rows, csr_grain(a), copy_selected, &job);
    return column_to ? csr_sort_rows(pool, b) : OK;
}

Status permutation_invert(Pool *pool, Index n, const Index *permutation, Index **inverse)
{
    TRY(ALLOCATE(pool, *inverse, n));
    for (Index i = 0; i < n; i++)
        (*inverse)[permutation[i]] = i;
    return OK;
}
