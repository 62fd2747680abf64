#include "precond/multilevel/classical.h"

#include "base/team.h"
#include "precond/multilevel/split.h"
#include "precond/multilevel/truncate.h"

/* Two coarsenings leave no fine point further than this from a coarse one. */
enum { MOST_PASSES = 3, NOT_COARSE = -1 };

typedef struct {
    Pool *scratch;
    Strength s;
    Classical how;
    Csr graph; /* of the strong pulls */
    uint8_t *point;
    Index coarse_points;
    Index *number; /* of each row among the coarse points */
    Index *kept;   /* the row of each coarse point */
    Csr earlier;   /* P after the pass before */
} Coarsening;

/* Counts the strong pulls while the graph has no room for them yet. */
static void list_strong(void *context, Piece piece)
{
    const Coarsening *job = context;
    const Strength s = job->s;
    const Csr graph = job->graph;
    const Offset hub = hub_length(&s.a);
    for (Index i = (Index)piece.begin; i < piece.end; i++) {
        const Scalar direction = strength_direction(&s, i);
        const double bar = s.bar[i];
        if (graph.column) {
            for (Offset k = s.a.start[i], to = graph.start[i]; to < graph.start[i + 1]; k++) {
                graph.column[to] = s.a.column[k];
                to += strength_pull(&s, direction, i, k) >= bar;
            }
            continue;
        }
        Offset count = 0;
        for (Offset k = s.a.start[i]; k < s.a.start[i + 1]; k++)
            count += strength_pull(&s, direction, i, k) >= bar;
        const bool is_hub = s.a.start[i + 1] - s.a.start[i] > hub;
        graph.start[i + 1] = is_hub ? 0 : count;
        job->point[i] = is_hub ? COARSE : count == 0 ? FINE : UNDECIDED;
    }
}

static void number_coarse_points(Coarsening *job)
{
    Index count = 0;
    for (Index i = 0; i < job->graph.rows; i++) {
        const bool coarse = job->point[i] == COARSE;
        job->number[i] = coarse ? count : NOT_COARSE;
        job->kept[count] = i;
        count += coarse;
    }
    job->coarse_points = count;
}

static Status split(const Coarsening *job, const Csr *graph, uint8_t *point)
{
    return split_points(job->scratch, graph, job->how.hybrid ? greedy_block(graph->rows) : 0,
                        point);
}

/* Adds the coarse points that pull strongly on i, but for `except`. */
static inline void add_coarse_neighbours(const Coarsening *job, Index i, Index except, RowSum *row)
{
    for (Offset k = job->graph.start[i], end = job->graph.start[i + 1]; k < end; k++) {
        const Index c = job->number[job->graph.column[k]];
        if (c != NOT_COARSE && c != except)
            row_add(row, c, 0);
    }
}

/* The other coarse points that pull on i, directly or through one fine point. */
static void add_within_two_steps(const Coarsening *job, Index i, RowSum *out)
{
    RowSum row = *out;
    add_coarse_neighbours(job, i, job->number[i], &row);
    for (Offset k = job->graph.start[i]; k < job->graph.start[i + 1]; k++)
        if (job->number[job->graph.column[k]] == NOT_COARSE)
            add_coarse_neighbours(job, job->graph.column[k], job->number[i], &row);
    out->count = row.count;
}

static void second_graph_row(const void *context, Index c, RowSum *row, RowSum *spare)
{
    (void)spare;
    const Coarsening *job = context;
    add_within_two_steps(job, job->kept[c], row);
}

static Status split_again(Coarsening *job)
{
    const Index n = job->coarse_points;
    const RowRecipe recipe = {
        n, n, second_graph_row, job, 2 * csr_entries(&job->graph), .pattern = true};
    Csr second;
    uint8_t *point;
    TRY(csr_from_rows(job->scratch, recipe, &second));
    TRY(ALLOCATE_ZEROED(job->scratch, point, n));
    TRY(split(job, &second, point));
    for (Index c = 0; c < n; c++)
        job->point[job->kept[c]] = point[c];
    csr_release(&second);
    number_coarse_points(job);
    return OK;
}

/* Divides by a diagonal that the weak entries went into, unless they have eaten it up. */
static void finish_weights(const Coarsening *job, Index i, Scalar lumped, RowSum *row)
{
    const Scalar diagonal = job->s.diagonal[i];
    const Scalar factor = -1 / (scalar_real(lumped / diagonal) > 1e-3 ? lumped : diagonal);
    for (Index k = 0; k < row->count; k++)
        row->sum[row->column[k]] *= factor;
    row_truncate(row, 0, job->how.keep);
}

/* Shares a_ij out among the row's coarse points and i itself, as these pull on the fine point j.
 * Gives the share of i. */
static Scalar distribute(const Coarsening *job, Index i, Index j, Scalar a_ij, const RowSum *row,
                         const RowSum *spare)
{
    const Csr *a = &job->s.a;
    const Scalar direction = strength_direction(&job->s, j);
    const Offset begin = a->start[j];
    Index *sharer = spare->column, sharers = 0;
    Scalar total = 0, own = 0;
    for (Index k = 0, length = (Index)(a->start[j + 1] - begin); k < length; k++) {
        const Index l = a->column[begin + k], c = job->number[l];
        const Scalar a_jl = a->value[begin + k];
        const bool pulls = scalar_real(direction * a_jl) > 0;
        sharer[sharers] = k;
        sharers += pulls & (c != NOT_COARSE) & row->present[MAX(c, 0)];
        own = l == i && pulls ? a_jl : own;
    }
    for (Index k = 0; k < sharers; k++)
        total += a->value[begin + sharer[k]];
    if (sharers == 0)
        return isinf(job->s.bar[j]) ? 0 : a_ij;
    const Scalar factor = a_ij / (total + own);
    for (Index k = 0; k < sharers; k++)
        row->sum[job->number[a->column[begin + sharer[k]]]] += factor * a->value[begin + sharer[k]];
    return factor * own;
}

/* Extended+i interpolation (De Sterck, Falgout, Nolting & Yang 2008). */
static void extended_row(const void *context, Index i, RowSum *row, RowSum *spare)
{
    const Coarsening *job = context;
    const Strength *s = &job->s;
    if (job->number[i] != NOT_COARSE) {
        row_add(row, job->number[i], 1);
        return;
    }
    add_within_two_steps(job, i, row);
    if (row->count == 0)
        return;
    const Scalar direction = strength_direction(s, i);
    Scalar lumped = 0;
    for (Offset k = s->a.start[i]; k < s->a.start[i + 1]; k++) {
        const Index j = s->a.column[k], c = job->number[j];
        if (c != NOT_COARSE && row->present[c])
            row->sum[c] += s->a.value[k];
        else if (strength_pull(s, direction, i, k) >= s->bar[i])
            lumped += distribute(job, i, j, s->a.value[k], row, spare);
        else if (strength_relates(s, i, j))
            lumped += s->a.value[k];
    }
    finish_weights(job, i, lumped, row);
}

/* Multipass interpolation (Stueben 2001): a point with no weights yet takes those of the points
 * that pull strongly on it, scaled to stand for all its pulls. */
static void multipass_row(const void *context, Index i, RowSum *row, RowSum *spare)
{
    (void)spare;
    const Coarsening *job = context;
    const Strength *s = &job->s;
    const Csr *earlier = &job->earlier;
    if (earlier->start)
        row_add_multiple(row, 1, earlier, i);
    else if (job->number[i] != NOT_COARSE)
        row_add(row, job->number[i], 1);
    if (row->count > 0)
        return;
    const Scalar direction = strength_direction(s, i);
    Scalar lumped = 0, all = 0, used = 0;
    for (Offset k = s->a.start[i]; k < s->a.start[i + 1]; k++) {
        const Index j = s->a.column[k];
        const Scalar value = s->a.value[k];
        const double pull = strength_pull(s, direction, i, k);
        all += pull > 0 ? value : 0;
        lumped += pull <= 0 && strength_relates(s, i, j) ? value : 0;
        if (pull < s->bar[i] || (earlier->start ? earlier->start[j] == earlier->start[j + 1]
                                                : job->number[j] == NOT_COARSE))
            continue;
        used += value;
        if (earlier->start)
            row_add_multiple(row, value, earlier, j);
        else
            row_add(row, job->number[j], value);
    }
    for (Index k = 0; k < row->count; k++)
        row->sum[row->column[k]] *= all / used;
    finish_weights(job, i, lumped, row);
}

static Status interpolate(Pool *pool, Coarsening *job, Csr *p)
{
    const Index n = job->graph.rows;
    RowRecipe recipe = {n, job->coarse_points, multipass_row, job, .terms = csr_entries(&job->s.a)};
    for (int pass = 1; job->how.aggressive && pass < MOST_PASSES; pass++) {
        TRY(csr_from_rows(job->scratch, recipe, p));
        csr_release(&job->earlier);
        job->earlier = *p;
    }
    if (!job->how.aggressive) {
        recipe.task = extended_row;
        recipe.spare_columns = (Index)MIN(n, hub_length(&job->s.a));
    }
    return csr_from_rows(pool, recipe, p);
}

Status classical_interpolation(Pool *pool, const Strength *s, Classical how, Csr *p,
                               Index **coarse_number)
{
    const Index n = s->a.rows;
    Coarsening job = {.s = *s, .how = how};
    TRY(pool_create(pool, &job.scratch));
    TRY(ALLOCATE(pool, job.number, n));
    TRY(ALLOCATE(job.scratch, job.kept, (Offset)n + 1));
    TRY(ALLOCATE(job.scratch, job.point, n));
    TRY(csr_begin(job.scratch, n, n, SCALAR_FIELD, &job.graph));
    parallel_for(n, csr_grain(&s->a), list_strong, &job);
    TRY(csr_reserve(job.scratch, &job.graph, false));
    parallel_for(n, csr_grain(&s->a), list_strong, &job);
    TRY(split(&job, &job.graph, job.point));
    number_coarse_points(&job);
    if (how.aggressive)
        TRY(split_again(&job));
    TRY(interpolate(pool, &job, p));
    pool_free(job.scratch);
    *coarse_number = job.number;
    return OK;
}
