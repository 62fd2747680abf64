#include "kernel/schedule.h"

#include "base/memory.h"
#include "base/team.h"
#include "sparse/graph.h"

enum {
    LEAST_LEVEL_WIDTH = 3,     /* narrower levels leave too many lanes idle to pay */
    WANTED_LEVEL_WIDTH = 64,   /* within a chunk */
    WANTED_CHUNK_ROWS = 65536, /* its share of a vector fits a core's own cache */
    LEAST_CHUNK_ROWS = 4096,
    STEP_ROWS = 512, /* between reports of progress */
};

/* Consecutive levels of one chunk. */
typedef struct Step {
    Index first_slice, end_slice;
    Index first_level, last_level;
} Step;

typedef struct Chunk {
    /* Counted in the direction of the run: the levels below this are done, here and in every chunk
     * that comes earlier. */
    _Alignas(CACHE_LINE) _Atomic int64_t progress;
    _Alignas(CACHE_LINE) Index first_row, end_row;
    Index first_step, end_step;
} Chunk;

typedef struct {
    Pool *scratch;
    const Csr *pattern;
    Schedule *schedule;
    Index levels;
    Index *level;
    uint8_t *shape;  /* of each row: how long it is before the diagonal, and from there on */
    Index *by_chunk; /* the rows, chunk after chunk; NULL if that is the natural order */
    Index *row_at, *position;
    Index **level_end; /* for each chunk, where each of its levels ends */
    Step *span;        /* for each chunk, its first and last level */
} Builder;

/* From 0 to 15: exact for short rows, coarser for long ones. */
static Offset length_class(Offset length)
{
    return length < 8 ? length : MIN(6 + length / 4, 15);
}

/* Raises each rank[i] to `gap` above the rank of every row that i must follow, and gives the
 * highest. Notes the shapes on its way. */
static Index raise_ranks(const Csr *a, Index gap, Index *restrict rank, uint8_t *restrict shape)
{
    Index highest = 0;
    for (Index i = 0; i < a->rows; i++) {
        const Offset end = a->start[i + 1];
        Offset k = a->start[i];
        Index own = rank[i];
        for (; k < end && a->column[k] < i; k++)
            own = MAX(own, rank[a->column[k]] + gap);
        shape[i] = (uint8_t)(length_class(k - a->start[i]) << 4 | length_class(end - k));
        for (; k < end; k++)
            rank[a->column[k]] = MAX(rank[a->column[k]], own + gap);
        rank[i] = own;
        highest = MAX(highest, own);
    }
    return highest;
}

/* A power of two up to 8, then a multiple of 8: these divide evenly among few threads. */
static Index count_chunks(Index rows, Index levels)
{
    const Offset wanted = MAX(WANTED_CHUNK_ROWS, (Offset)WANTED_LEVEL_WIDTH * levels);
    const Offset needed = divide_up(rows, wanted);
    if (needed > 4)
        return (Index)(8 * divide_up(needed, 8));
    Index chunks = 4;
    while (chunks > 1 && (rows / chunks < LEAST_CHUNK_ROWS || rows / chunks / LANES < levels))
        chunks /= 2;
    return chunks;
}

static void chunk_in_natural_order(Schedule *schedule)
{
    for (Offset c = 0; c < schedule->chunks; c++) {
        schedule->chunk[c].first_row = (Index)(schedule->rows * c / schedule->chunks);
        schedule->chunk[c].end_row = (Index)(schedule->rows * (c + 1) / schedule->chunks);
    }
}

/* Where neighbours have far numbers, the chunks follow a breadth-first search instead. A row is put
 * off to the latest chunk of those that it must follow. */
static Status chunk_by_search(Builder *b)
{
    const Index n = b->pattern->rows, chunks = b->schedule->chunks;
    Chunk *chunk = b->schedule->chunk;
    Index *order, *chunk_of;
    TRY(graph_breadth_first(b->scratch, b->pattern, &order));
    TRY(ALLOCATE(b->scratch, chunk_of, n));
    TRY(ALLOCATE(b->scratch, b->by_chunk, n));
    for (Offset k = 0; k < n; k++)
        chunk_of[order[k]] = (Index)(k * chunks / n);
    raise_ranks(b->pattern, 0, chunk_of, b->shape);
    for (Index i = 0; i < n; i++)
        chunk[chunk_of[i]].first_row++;
    for (Index c = 0, start = 0; c < chunks; c++) {
        const Index count = chunk[c].first_row;
        chunk[c].first_row = chunk[c].end_row = start;
        start += count;
    }
    for (Index k = 0; k < n; k++)
        b->by_chunk[chunk[chunk_of[order[k]]].end_row++] = order[k];
    return OK;
}

/* A stable counting sort of one chunk, from the order `unsorted` into row_at. */
static Status sort_by_level(const Builder *b, Index c, const Index *unsorted)
{
    const Chunk *chunk = &b->schedule->chunk[c];
    const Index count = chunk->end_row - chunk->first_row;
    Index lowest = b->levels, highest = -1;
#define ROW(k) (unsorted ? unsorted[k] : chunk->first_row + (k))
    for (Index k = 0; k < count; k++) {
        lowest = MIN(lowest, b->level[ROW(k)]);
        highest = MAX(highest, b->level[ROW(k)]);
    }
    Index *next;
    TRY(ALLOCATE_ZEROED(b->scratch, next, MAX(highest - lowest, 0) + 2));
    next[0] = chunk->first_row;
    for (Index k = 0; k < count; k++)
        next[b->level[ROW(k)] - lowest + 1]++;
    for (Index l = 0; l < highest - lowest; l++)
        next[l + 1] += next[l];
    for (Index k = 0; k < count; k++) {
        const Index to = next[b->level[ROW(k)] - lowest]++;
        b->row_at[to] = ROW(k);
        b->position[ROW(k)] = to;
    }
    b->level_end[c] = next;
    b->span[c] = (Step){.first_level = lowest, .last_level = highest};
    return OK;
}

/* Whether most neighbours differ in shape, as on an unstructured mesh. On a grid they do not, and
 * their order makes the columns of a slot consecutive. */
static bool is_ragged(const Builder *b, const Index *row, Index count)
{
    Index changes = 0;
    for (Index k = 1; k < count; k++)
        changes += b->shape[row[k]] != b->shape[row[k - 1]];
    return changes > count / 2;
}

/* By level, and in a ragged chunk by shape within a level, so that slices need little padding. */
static Status number_chunk(void *context, Piece piece)
{
    const Builder *b = context;
    const Index c = (Index)piece.index, first = b->schedule->chunk[c].first_row;
    const Index count = b->schedule->chunk[c].end_row - first, *row = b->row_at + first;
    TRY(sort_by_level(b, c, b->by_chunk ? b->by_chunk + first : NULL));
    if (!is_ragged(b, row, count))
        return OK;
    Index next[UINT8_MAX + 2] = {0}, *by_shape;
    TRY(ALLOCATE(b->scratch, by_shape, count));
    for (Index k = 0; k < count; k++)
        next[b->shape[row[k]] + 1]++;
    for (int shape = 0; shape < UINT8_MAX; shape++)
        next[shape + 1] += next[shape];
    for (Index k = 0; k < count; k++)
        by_shape[next[b->shape[row[k]]]++] = row[k];
    return sort_by_level(b, c, by_shape);
}

static void add_slices(Schedule *schedule, Index first_row, Index end_row)
{
    for (Offset row = first_row; row < end_row; row += LANES)
        schedule->slice_start[schedule->slices++] = (Index)row;
    schedule->slice_start[schedule->slices] = end_row;
}

static Status cut_slices(Pool *pool, const Builder *b)
{
    Schedule *schedule = b->schedule;
    Offset groups = 0;
    for (Index c = 0; c < schedule->chunks; c++)
        groups += MAX(0, b->span[c].last_level - b->span[c].first_level + 1);
    TRY(ALLOCATE(pool, schedule->slice_start, schedule->rows / LANES + groups + 1));
    TRY(ALLOCATE(pool, schedule->step, schedule->rows / STEP_ROWS + schedule->chunks));
    Index steps = 0;
    for (Index c = 0; c < schedule->chunks; c++) {
        Chunk *chunk = &schedule->chunk[c];
        chunk->first_step = steps;
        Index row = chunk->first_row, step_row = row;
        for (Index level = b->span[c].first_level; level <= b->span[c].last_level; level++) {
            const Index end = b->level_end[c][level - b->span[c].first_level];
            if (steps == chunk->first_step || row - step_row >= STEP_ROWS) {
                schedule->step[steps++] = (Step){schedule->slices, .first_level = level};
                step_row = row;
            }
            add_slices(schedule, row, end);
            schedule->step[steps - 1].end_slice = schedule->slices;
            schedule->step[steps - 1].last_level = level;
            row = end;
        }
        chunk->end_step = steps;
    }
    return OK;
}

static Status schedule_by_level(Pool *pool, Builder *b)
{
    Schedule *schedule = b->schedule;
    schedule->chunks = count_chunks(schedule->rows, b->levels);
    TRY(ALLOCATE_ZEROED(pool, schedule->chunk, schedule->chunks));
    if (graph_is_local(b->pattern))
        chunk_in_natural_order(schedule);
    else
        TRY(chunk_by_search(b));
    TRY(ALLOCATE(pool, b->row_at, schedule->rows));
    TRY(ALLOCATE(pool, b->position, schedule->rows));
    TRY(ALLOCATE(b->scratch, b->level_end, schedule->chunks));
    TRY(ALLOCATE(b->scratch, b->span, schedule->chunks));
    TRY(parallel_try(schedule->chunks, 1, number_chunk, b));
    schedule->numbering = (Numbering){b->row_at, b->position};
    return cut_slices(pool, b);
}

Status schedule_build(Pool *pool, const Csr *pattern, const Schedule **schedule)
{
    const Index n = pattern->rows;
    Builder b = {.pattern = pattern};
    TRY(ALLOCATE_ZEROED(pool, b.schedule, 1));
    TRY(pool_create(pool, &b.scratch));
    TRY(ALLOCATE_ZEROED(b.scratch, b.level, n));
    TRY(ALLOCATE(b.scratch, b.shape, n));
    b.schedule->rows = n;
    b.levels = raise_ranks(pattern, 1, b.level, b.shape) + 1;
    if (n / b.levels >= LEAST_LEVEL_WIDTH) {
        TRY(schedule_by_level(pool, &b));
    } else {
        TRY(ALLOCATE(pool, b.schedule->slice_start, divide_up(n, LANES) + 1));
        add_slices(b.schedule, 0, n);
    }
    pool_free(b.scratch);
    *schedule = b.schedule;
    return OK;
}

typedef struct {
    const Schedule *schedule;
    Direction direction;
    SliceTask *task;
    void *context;
} Run;

/* Step `count` of a chunk in the direction of the run, with levels that rise along the run. */
static Step nth_step(const Run *run, const Chunk *chunk, Index count)
{
    if (run->direction == FORWARD)
        return run->schedule->step[chunk->first_step + count];
    const Step step = run->schedule->step[chunk->end_step - 1 - count];
    return (Step){step.first_slice, step.end_slice, -step.last_level, -step.first_level};
}

static void run_chunk(void *context, Piece piece)
{
    const Run *run = context;
    const Index turn = (Index)piece.index, chunks = run->schedule->chunks;
    Chunk *chunk = &run->schedule->chunk[run->direction == FORWARD ? turn : chunks - 1 - turn];
    const Chunk *earlier = turn == 0 ? chunk : chunk - run->direction;
    int64_t ready = turn == 0 ? INT64_MAX : INT64_MIN;
    for (Index count = 0; count < chunk->end_step - chunk->first_step; count++) {
        const Step step = nth_step(run, chunk, count);
        if (ready < step.last_level)
            ready = team_await(&earlier->progress, step.last_level);
        run->task(run->context, step.first_slice, step.end_slice, piece.member);
        const int64_t reached = MIN(ready, (int64_t)step.last_level + 1);
        atomic_store_explicit(&chunk->progress, reached, memory_order_release);
    }
    if (turn > 0)
        team_await(&earlier->progress, INT64_MAX);
    atomic_store_explicit(&chunk->progress, INT64_MAX, memory_order_release);
}

void schedule_run(const Schedule *schedule, Direction direction, SliceTask *task, void *context)
{
    if (schedule->chunks <= 1 || team_size() == 1) {
        task(context, 0, schedule->slices, 0);
        return;
    }
    for (Index c = 0; c < schedule->chunks; c++)
        atomic_store_explicit(&schedule->chunk[c].progress, INT64_MIN, memory_order_relaxed);
    parallel_pipeline(schedule->chunks, run_chunk, &(Run){schedule, direction, task, context});
}
