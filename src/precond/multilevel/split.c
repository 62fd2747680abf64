#include "precond/multilevel/split.h"

#include "base/random.h"
#include "base/team.h"

#include <string.h>

typedef struct {
    Pool *pool;
    Csr pulled_by, pulls_on;
    uint8_t *point, *next;
    atomic_bool unfinished;
} Splitting;

static Index length_of(const Csr *graph, Offset i)
{
    return (Index)(graph->start[i + 1] - graph->start[i]);
}

/* The points of a block, queued by measure. Each queue is a ring, whose head is link n + measure.
 */
typedef struct {
    Index previous, next, measure;
} Link;

typedef struct {
    Index first, n;
    Link *link;
    uint8_t *point;
    Index top; /* no queue above it holds a point */
} Queues;

static void enqueue(Queues *q, Index k, Index measure)
{
    Link *link = q->link;
    const Index head = q->n + measure, last = link[head].previous;
    link[k] = (Link){last, head, measure};
    link[last].next = link[head].previous = k;
    q->top = MAX(q->top, measure);
}

static void dequeue(const Queues *q, Index k)
{
    Link *link = q->link;
    link[link[k].previous].next = link[k].next;
    link[link[k].next].previous = link[k].previous;
}

static bool is_queued(const Queues *q, Index k)
{
    return k >= 0 && k < q->n && q->point[k] == UNDECIDED;
}

static void change_measures(Queues *q, const Csr *pulled_by, Index i, Index change)
{
    for (Offset l = pulled_by->start[i]; l < pulled_by->start[i + 1]; l++) {
        const Index k = pulled_by->column[l] - q->first;
        if (is_queued(q, k)) {
            dequeue(q, k);
            enqueue(q, k, q->link[k].measure + change);
        }
    }
}

/* The measure of a point counts the undecided points that it pulls on once, the fine ones twice. */
static void take_coarse_points(const Splitting *job, Queues *q)
{
    while (q->top > 0) {
        const Index k = q->link[q->n + q->top].next, i = q->first + k;
        if (k >= q->n) {
            q->top--;
            continue;
        }
        dequeue(q, k);
        q->point[k] = COARSE;
        for (Offset l = job->pulls_on.start[i]; l < job->pulls_on.start[i + 1]; l++) {
            const Index j = job->pulls_on.column[l];
            if (!is_queued(q, j - q->first))
                continue;
            dequeue(q, j - q->first);
            q->point[j - q->first] = FINE;
            change_measures(q, &job->pulled_by, j, 1);
        }
        change_measures(q, &job->pulled_by, i, -1);
    }
}

/* Only the coarse points that nothing outside the block pulls on are kept. */
static Status split_block(void *context, Piece block)
{
    const Splitting *job = context;
    const Csr *graph = &job->pulled_by;
    Queues q = {(Index)block.begin, (Index)(block.end - block.begin),
                .point = job->next + block.begin};
    Index most = 0;
    for (Offset i = block.begin; i < block.end; i++)
        most = MAX(most, length_of(&job->pulls_on, i));
    const Offset links = q.n + 2 * (Offset)most + 1;
    TRY(ALLOCATE(job->pool, q.link, links));
    for (Index head = q.n; head < links; head++)
        q.link[head] = (Link){head, head, 0};
    memcpy(q.point, job->point + block.begin, (size_t)q.n);
    for (Index k = 0; k < q.n; k++)
        if (q.point[k] == UNDECIDED)
            enqueue(&q, k, length_of(&job->pulls_on, q.first + k));
    take_coarse_points(job, &q);
    for (Offset i = block.begin; i < block.end; i++) {
        const bool inside =
            length_of(graph, i) == 0 || (graph->column[graph->start[i]] >= block.begin &&
                                         graph->column[graph->start[i + 1] - 1] < block.end);
        if (job->next[i] == COARSE && inside)
            job->point[i] = COARSE;
    }
    pool_release(q.link);
    return OK;
}

/* Rounds of PMIS. Each half reads one of `point` and `next`, and writes the other. */

static void mark_fine(void *context, Piece piece)
{
    Splitting *job = context;
    const Csr graph = job->pulled_by;
    const uint8_t *point = job->point;
    bool unfinished = false;
    for (Offset i = piece.begin; i < piece.end; i++) {
        Point own = point[i];
        for (Offset k = graph.start[i]; own == UNDECIDED && k < graph.start[i + 1]; k++)
            own = point[graph.column[k]] == COARSE ? FINE : UNDECIDED;
        job->next[i] = own;
        unfinished |= own == UNDECIDED;
    }
    if (unfinished)
        job->unfinished = true;
}

static uint64_t rank_of(const Splitting *job, Offset i)
{
    return (uint64_t)length_of(&job->pulls_on, i) << 32 | random_bits(0, (uint64_t)i) >> 32;
}

static bool outranks_row(const Splitting *job, const Csr *graph, Offset i)
{
    const uint64_t own = rank_of(job, i);
    for (Offset k = graph->start[i]; k < graph->start[i + 1]; k++)
        if (job->next[graph->column[k]] == UNDECIDED && rank_of(job, graph->column[k]) > own)
            return false;
    return true;
}

static void mark_coarse(void *context, Piece piece)
{
    const Splitting *job = context;
    for (Offset i = piece.begin; i < piece.end; i++) {
        const bool wins = job->next[i] == UNDECIDED && outranks_row(job, &job->pulled_by, i) &&
                          outranks_row(job, &job->pulls_on, i);
        job->point[i] = wins ? COARSE : job->next[i];
    }
}

Status split_points(Pool *pool, const Csr *graph, Index greedy_block, uint8_t *point)
{
    const Index n = graph->rows;
    Splitting job = {.pulled_by = *graph, .point = point};
    TRY(pool_create(pool, &job.pool));
    TRY(csr_transpose(job.pool, graph, false, &job.pulls_on));
    TRY(ALLOCATE(job.pool, job.next, n));
    if (greedy_block > 0)
        TRY(parallel_try(n, greedy_block, split_block, &job));
    do {
        job.unfinished = false;
        parallel_for(n, csr_grain(graph), mark_fine, &job);
        parallel_for(n, csr_grain(graph), mark_coarse, &job);
    } while (job.unfinished);
    pool_free(job.pool);
    return OK;
}
