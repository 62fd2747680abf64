/* A sample of the rows tells how much room to take. Each piece is then summed into a buffer that
 * stays in the cache, and copied behind the piece before it. Should the room run out, it grows and
 * the work resumes from that piece. */
#include "sparse/rows.h"

#include "base/memory.h"
#include "base/random.h"
#include "base/team.h"

#include <string.h>

enum { LEAST_TERMS = 1 << 15, MOST_TERMS = 1 << 19, PIECES_PER_MEMBER = 8 };
enum { SAMPLES = 256, ROWS_PER_SAMPLE = 16, FEW = 4, SHORT = 64 };

typedef struct {
    _Alignas(CACHE_LINE) RowSum row;
    RowSum spare;
    Index *column;
    Scalar *value;
    Offset count, room;
} Member;

typedef struct {
    Pool *scratch;
    RowRecipe recipe;
    const Csr *a;
    Member *member;
    Index grain;
    Index first_row, next_row; /* where this round began, and the first row not yet placed */
    Offset filled, room;
    _Atomic int64_t pieces_placed;
    atomic_bool stopped, out_of_memory;
} Assembly;

/* Each of the distinct numbers goes to its rank: more comparisons than a sort needs, but in SIMD
 * and with no branch on their outcome. Pads `from` to a multiple of FEW. */
static void sort_by_rank(Index count, Index *restrict from, Index *restrict to)
{
    for (Index k = 0; k < FEW; k++)
        from[count + k] = INDEX_MAX;
    for (Index first = 0; first < count; first += FEW) {
        typedef Index Few __attribute__((vector_size(FEW * sizeof(Index))));
        Few own, rank = {0};
        memcpy(&own, from + first, sizeof own);
        for (Index k = 0; k < count; k++)
            rank -= from[k] < own;
        for (Index k = 0; k < FEW; k++)
            to[rank[k]] = own[k];
    }
}

/* Spoils `from`, and FEW places past the end of both. */
static void sort_columns(Index count, Index *restrict from, Index *restrict to)
{
    if (count <= SHORT) {
        sort_by_rank(count, from, to);
        return;
    }
    const Index half = count / 2;
    Index held[FEW];
    memcpy(held, from + half, sizeof held);
    sort_columns(half, from, to);
    memcpy(from + half, held, sizeof held);
    sort_columns(count - half, from + half, to + half);
    memcpy(from, to, (size_t)half * sizeof *from);
    to[count] = INDEX_MAX;
    for (Index k = 0, left = 0, right = half; left < half; k++) {
        const bool takes_right = to[right] < from[left];
        to[k] = takes_right ? to[right] : from[left];
        right += takes_right;
        left += !takes_right;
    }
}

static Status buffer_row(const Assembly *job, Member *m, Index i)
{
    job->recipe.task(job->recipe.context, i, &m->row, &m->spare);
    const RowSum row = m->row;
    if (m->count + row.count + FEW > m->room) {
        m->room = 2 * (m->count + row.count + FEW);
        TRY(REALLOCATE(job->scratch, m->column, m->room));
        TRY(REALLOCATE(job->scratch, m->value, m->room));
    }
    Index *column = m->column + m->count;
    Scalar *value = m->value + m->count;
    sort_columns(row.count, row.column, column);
    for (Index k = 0; k < row.count; k++)
        value[k] = row_take(&row, column[k]);
    m->row.count = 0;
    m->count += row.count;
    job->a->start[i + 1] = m->count;
    return OK;
}

static void assemble_piece(void *context, Piece piece)
{
    Assembly *job = context;
    Member *m = &job->member[piece.member];
    const Csr *a = job->a;
    const Offset first = job->first_row + piece.index * job->grain;
    const Index end = (Index)MIN(first + job->grain, a->rows);
    m->count = 0;
    for (Offset i = first; i < end && !job->stopped; i++)
        if (buffer_row(job, m, (Index)i) != OK) {
            job->out_of_memory = true;
            job->stopped = true;
        }

    team_await(&job->pieces_placed, piece.index);
    const Offset place = job->filled;
    const bool fits = !job->stopped && place + m->count <= job->room;
    if (fits) {
        job->filled += m->count;
        job->next_row = end;
    } else {
        job->stopped = true;
    }
    job->pieces_placed++;
    if (!fits)
        return;
    memcpy(a->column + place, m->column, (size_t)m->count * sizeof(Index));
    if (a->value)
        memcpy(a->value + place, m->value, (size_t)m->count * sizeof(Scalar));
    for (Offset i = first; i < end; i++)
        a->start[i + 1] += place;
}

static Status allocate_row(Pool *pool, Index columns, RowSum *row)
{
    TRY(ALLOCATE(pool, row->column, (Offset)columns + FEW));
    TRY(ALLOCATE_ZEROED(pool, row->sum, columns));
    return ALLOCATE_ZEROED(pool, row->present, columns);
}

static Offset estimate_entries(const RowRecipe *recipe, Member *m)
{
    const Index samples = (Index)MIN(SAMPLES, divide_up(recipe->rows, ROWS_PER_SAMPLE));
    Offset entries = 0;
    for (Index s = 0; s < samples; s++) {
        const Index i = (Index)(random_bits(0, (uint64_t)s) % (uint64_t)recipe->rows);
        recipe->task(recipe->context, i, &m->row, &m->spare);
        entries += m->row.count;
        row_clear(&m->row);
    }
    return divide_up(entries, MAX(samples, 1)) * recipe->rows;
}

/* Neighbouring rows read much the same data, so a thread takes many. No result depends on this. */
static Index grain_of(const RowRecipe *recipe)
{
    const Offset least = divide_up(LEAST_TERMS, recipe->terms / MAX(recipe->rows, 1) + 1);
    const Offset share = recipe->rows / (PIECES_PER_MEMBER * team_size());
    return (Index)MAX(least, MIN(share, least * MOST_TERMS / LEAST_TERMS));
}

Status csr_from_rows(Pool *pool, RowRecipe recipe, Csr *a)
{
    const Offset most = recipe.most_entries > 0 ? recipe.most_entries : INT64_MAX;
    const Index grain = grain_of(&recipe);
    Assembly job = {.recipe = recipe, .a = a, .grain = grain};
    *a = (Csr){.rows = recipe.rows, .columns = recipe.columns, .field = SCALAR_FIELD};
    TRY(ALLOCATE(pool, a->start, (Offset)a->rows + 1));
    a->start[0] = 0;
    TRY(pool_create(pool, &job.scratch));
    TRY(ALLOCATE_ZEROED(job.scratch, job.member, team_size()));
    for (int m = 0; m < (recipe.rows > grain ? team_size() : 1); m++) {
        TRY(allocate_row(job.scratch, recipe.columns, &job.member[m].row));
        TRY(allocate_row(job.scratch, recipe.spare_columns, &job.member[m].spare));
    }
    Offset wanted = estimate_entries(&recipe, job.member) * 5 / 4 + 1;
    do {
        job.room = MIN(wanted, most);
        TRY(REALLOCATE(pool, a->column, job.room));
        if (!recipe.pattern)
            TRY(REALLOCATE(pool, a->value, job.room));
        job.first_row = job.next_row;
        job.pieces_placed = 0;
        job.stopped = false;
        parallel_pipeline(divide_up(a->rows - job.first_row, grain), assemble_piece, &job);
        wanted = 2 * wanted + a->columns;
    } while (job.stopped && !job.out_of_memory && job.room < most);
    pool_free(job.scratch);
    if (!job.stopped) {
        pool_trim(a->column, job.filled, sizeof *a->column);
        if (a->value)
            pool_trim(a->value, job.filled, sizeof *a->value);
        return OK;
    }
    csr_release(a);
    if (job.out_of_memory)
        return fail(FAIL_MEMORY, "out of memory for the rows of a sparse matrix");
    return fail(FAIL_METHOD, "a sparse matrix would have more than %lld entries", (long long)most);
}
