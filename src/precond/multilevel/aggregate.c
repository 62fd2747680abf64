/* The greedy pass takes the even blocks of rows, then the odd ones. A block may claim rows up to
 * the middle of the blocks beside it, so no two that run together meet, and aggregates cross the
 * seams. */
#include "precond/multilevel/aggregate.h"

#include "base/team.h"

/* Until they are numbered, aggregates go by the row of their root. */
enum { FREE = -2, GRAIN = 8192 };

typedef struct {
    Strength s;
    Index block;
    int parity;
    Index *root;   /* after the greedy pass */
    Index *joined; /* after the rest have joined */
    Index first_number[MAX_PIECES + 1];
} Aggregation;

/* The pull counts in both rows. So a cell of low conductivity never binds two regions of high. */
static inline bool is_mutual(const Strength *s, Scalar direction, Index i, Offset k)
{
    const double pull = strength_pull(s, direction, i, k);
    return pull >= s->bar[i] && pull >= s->bar[s->a.column[k]];
}

static void try_root(const Strength *s, Index i, Offset low, Offset high, Index *restrict root)
{
    const Scalar direction = strength_direction(s, i);
    const Offset begin = s->a.start[i], end = s->a.start[i + 1];
    for (Offset k = begin; k < end; k++) {
        const Index j = s->a.column[k];
        if (j >= low && j < high && root[j] >= 0 && is_mutual(s, direction, i, k))
            return;
    }
    for (Offset k = begin; k < end; k++) {
        const Index j = s->a.column[k];
        if (j >= low && j < high && is_mutual(s, direction, i, k))
            root[i] = root[j] = i;
    }
}

static void take_roots(void *context, Piece piece)
{
    const Aggregation *job = context;
    const Strength s = job->s;
    const Offset first = (2 * piece.index + job->parity) * job->block;
    const Offset end = MIN(first + job->block, s.a.rows);
    for (Offset i = first; i < end; i++)
        if (job->root[i] == FREE)
            try_root(&s, (Index)i, first - job->block / 2, end + job->block / 2, job->root);
}

static void free_rows(void *context, Piece piece)
{
    const Aggregation *job = context;
    for (Offset i = piece.begin; i < piece.end; i++)
        job->root[i] = isinf(job->s.bar[i]) ? NO_AGGREGATE : FREE;
}

/* A free row joins the aggregate of the neighbour that pulls it most. */
static inline Index best_root(const Strength *s, Index i, const Index *root)
{
    const Scalar direction = strength_direction(s, i);
    Index best = FREE;
    double most = 0;
    for (Offset k = s->a.start[i]; k < s->a.start[i + 1]; k++) {
        const Index other = root[s->a.column[k]];
        const double pull = strength_pull(s, direction, i, k) * (other >= 0);
        best = pull > most ? other : best;
        most = MAX(most, pull);
    }
    return most >= s->bar[i] ? best : FREE;
}

static void join_neighbours(void *context, Piece piece)
{
    const Aggregation *job = context;
    const Strength s = job->s;
    for (Index i = (Index)piece.begin; i < piece.end; i++)
        job->joined[i] = job->root[i] == FREE ? best_root(&s, i, job->root) : job->root[i];
}

/* A second round of joining, after which a row that is still free stands alone. */
static void settle_rows(void *context, Piece piece)
{
    Aggregation *job = context;
    Index roots = 0;
    for (Index i = (Index)piece.begin; i < piece.end; i++) {
        const Index root =
            job->joined[i] == FREE ? best_root(&job->s, i, job->joined) : job->joined[i];
        job->root[i] = root == FREE ? i : root;
        roots += job->root[i] == i;
    }
    job->first_number[piece.index + 1] = roots;
}

static void number_roots(void *context, Piece piece)
{
    const Aggregation *job = context;
    Index number = job->first_number[piece.index];
    for (Offset i = piece.begin; i < piece.end; i++) {
        job->joined[i] = number;
        number += job->root[i] == i;
    }
}

static void number_rows(void *context, Piece piece)
{
    const Aggregation *job = context;
    for (Offset i = piece.begin; i < piece.end; i++)
        job->root[i] = job->root[i] < 0 ? NO_AGGREGATE : job->joined[job->root[i]];
}

Status aggregate_neighbourhoods(Pool *pool, const Strength *s, Aggregates *aggregates)
{
    const Index n = s->a.rows, grain = csr_grain(&s->a);
    Aggregation job = {.s = *s, .block = greedy_block(n)};
    TRY(ALLOCATE(pool, job.root, n));
    TRY(ALLOCATE(pool, job.joined, n));
    parallel_for(n, GRAIN, free_rows, &job);
    for (; job.parity < 2; job.parity++)
        parallel_for((divide_up(n, job.block) + 1 - job.parity) / 2, 1, take_roots, &job);
    parallel_for(n, grain, join_neighbours, &job);
    parallel_for(n, grain, settle_rows, &job);
    const int64_t pieces = divide_up(n, grain);
    for (int64_t p = 0; p < pieces; p++)
        job.first_number[p + 1] += job.first_number[p];
    parallel_for(n, grain, number_roots, &job);
    parallel_for(n, GRAIN, number_rows, &job);
    pool_release(job.joined);
    *aggregates = (Aggregates){job.first_number[pieces], job.root};
    return OK;
}

typedef struct {
    const Index *of;
    double weight;
    const Csr *p;
} Membership;

/* Counts the entries while P has no room for them yet. */
static void write_membership(void *context, Piece piece)
{
    const Membership job = *(const Membership *)context;
    const Csr p = *job.p;
    for (Offset i = piece.begin; i < piece.end; i++) {
        if (!p.column) {
            p.start[i + 1] = job.of[i] != NO_AGGREGATE;
        } else if (job.of[i] != NO_AGGREGATE) {
            p.column[p.start[i]] = job.of[i];
            p.value[p.start[i]] = job.weight;
        }
    }
}

Status aggregates_matrix(Pool *pool, Index rows, Aggregates aggregates, double weight, Csr *p)
{
    Membership job = {aggregates.of, weight, p};
    TRY(csr_begin(pool, rows, aggregates.count, SCALAR_FIELD, p));
    parallel_for(rows, GRAIN, write_membership, &job);
    TRY(csr_reserve(pool, p, true));
    parallel_for(rows, GRAIN, write_membership, &job);
    return OK;
}
