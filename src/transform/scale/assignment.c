/* Shortest augmenting paths (Duff & Koster 2001). A greedy start takes the entries of reduced cost
 * zero. Each row left over then looks for the nearest free column, by Dijkstra's search along
 * alternating paths. A search costs only what it touches. */
#include "transform/scale/assignment.h"

#include "base/interrupt.h"

enum { FREE = -1, UNSEEN = -1, SETTLED = -2 };

/* Costs are logarithms, so this is a relative difference between two entries. Ties that rounding
 * has broken would send searches across the whole graph. */
static const double TIE = 1e-12;

typedef struct {
    double distance;
    Offset arrival; /* equal distances are taken first come, first served */
    Index column;
} Waiting;

typedef struct {
    const Csr *a;
    const double *cost;
    Assignment best;
    Index *column_of;

    /* Of one search, for each column. */
    double *distance;
    Index *reached_from;
    Index *place; /* in the heap, or UNSEEN or SETTLED */
    Index *seen, seen_count;
    Waiting *heap;
    Index heap_size;
    Offset arrivals;
    Index goal; /* the nearest free column so far */
    double bound;
} Search;

static double reduced_cost(const Search *s, Index i, Offset k)
{
    const double cost = s->cost[k] - s->best.row_dual[i] - s->best.column_dual[s->a->column[k]];
    return cost > TIE ? cost : 0;
}

static bool precedes(Waiting x, Waiting y)
{
    return x.distance < y.distance || (x.distance == y.distance && x.arrival < y.arrival);
}

static void heap_put(Search *s, Index at, Waiting item)
{
    s->heap[at] = item;
    s->place[item.column] = at;
}

static void heap_raise(Search *s, Index at, Waiting item)
{
    for (; at > 0 && precedes(item, s->heap[(at - 1) / 2]); at = (at - 1) / 2)
        heap_put(s, at, s->heap[(at - 1) / 2]);
    heap_put(s, at, item);
}

static Index heap_take(Search *s)
{
    const Index nearest = s->heap[0].column;
    const Waiting last = s->heap[--s->heap_size];
    Index hole = 0;
    for (Offset child = 1; child < s->heap_size; child = 2 * child + 1) {
        child += child + 1 < s->heap_size && precedes(s->heap[child + 1], s->heap[child]);
        heap_put(s, hole, s->heap[child]);
        hole = (Index)child;
    }
    heap_raise(s, hole, last);
    s->place[nearest] = SETTLED;
    return nearest;
}

static void scan_row(Search *s, Index i, double distance_of_row)
{
    for (Offset k = s->a->start[i]; k < s->a->start[i + 1] && distance_of_row < s->bound; k++) {
        const Index j = s->a->column[k];
        const double distance = distance_of_row + reduced_cost(s, i, k);
        if (distance >= s->bound || (s->place[j] != UNSEEN && distance >= s->distance[j]))
            continue;
        s->reached_from[j] = i;
        if (s->best.row_of[j] == FREE) {
            s->goal = j;
            s->bound = distance;
            continue;
        }
        if (s->place[j] == UNSEEN) {
            s->seen[s->seen_count++] = j;
            s->place[j] = s->heap_size++;
        }
        s->distance[j] = distance;
        heap_raise(s, s->place[j], (Waiting){distance, s->arrivals++, j});
    }
}

static void pair(Search *s, Index i, Index j)
{
    s->best.row_of[j] = i;
    s->column_of[i] = j;
}

static Status fail_as_singular(Index row, Index columns)
{
    if (columns == 0)
        return fail(FAIL_METHOD, "the matrix is structurally singular: row %d is empty", row + 1);
    return fail(FAIL_METHOD,
                "the matrix is structurally singular: row %d is one of %d rows that have entries "
                "in only %d column%s",
                row + 1, columns + 1, columns, columns == 1 ? "" : "s");
}

static Status augment(Search *s, Index root)
{
    s->seen_count = s->heap_size = 0;
    s->bound = INFINITY;
    scan_row(s, root, 0);
    while (s->heap_size > 0 && s->heap[0].distance < s->bound) {
        const Index j = heap_take(s);
        scan_row(s, s->best.row_of[j], s->distance[j]);
    }
    if (s->bound == INFINITY)
        return fail_as_singular(root, s->seen_count);

    s->best.row_dual[root] += s->bound;
    for (Index c = 0; c < s->seen_count; c++) {
        const Index j = s->seen[c];
        const double gain = s->place[j] == SETTLED ? s->bound - s->distance[j] : 0;
        s->best.column_dual[j] -= gain;
        s->best.row_dual[s->best.row_of[j]] += gain;
        s->place[j] = UNSEEN;
    }
    for (Index j = s->goal; j != FREE;) {
        const Index i = s->reached_from[j], given_up = s->column_of[i];
        pair(s, i, j);
        j = given_up;
    }
    return OK;
}

/* Raises the duals until each row, then each column, has an entry of reduced cost zero. */
static Status tighten_duals(const Search *s)
{
    const Csr *a = s->a;
    double *row_dual = s->best.row_dual, *column_dual = s->best.column_dual, *least = s->distance;
    for (Index j = 0; j < a->rows; j++)
        least[j] = INFINITY;
    for (Index i = 0; i < a->rows; i++) {
        row_dual[i] = INFINITY;
        for (Offset k = a->start[i]; k < a->start[i + 1]; k++)
            row_dual[i] = MIN(row_dual[i], s->cost[k] - column_dual[a->column[k]]);
        if (row_dual[i] == INFINITY)
            return fail_as_singular(i, 0);
        for (Offset k = a->start[i]; k < a->start[i + 1]; k++)
            least[a->column[k]] = MIN(least[a->column[k]], s->cost[k] - row_dual[i]);
    }
    for (Index j = 0; j < a->rows; j++)
        column_dual[j] = least[j] < INFINITY ? least[j] : 0;
    return OK;
}

static void pair_greedily(Search *s)
{
    const Csr *a = s->a;
    for (Index i = 0; i < a->rows; i++) {
        const Offset k = csr_find(a, i, i);
        s->best.row_of[i] = s->column_of[i] = k >= 0 && reduced_cost(s, i, k) == 0 ? i : FREE;
        s->place[i] = UNSEEN;
    }
    for (Index i = 0; i < a->rows; i++)
        for (Offset k = a->start[i]; k < a->start[i + 1] && s->column_of[i] == FREE; k++)
            if (s->best.row_of[a->column[k]] == FREE && reduced_cost(s, i, k) == 0)
                pair(s, i, a->column[k]);
}

Status assignment_solve(Pool *pool, const Csr *pattern, const double *cost, Assignment best)
{
    const Index n = pattern->rows;
    Search s = {pattern, cost, .best = best};
    Pool *scratch;
    TRY(pool_create(pool, &scratch));
    TRY(ALLOCATE(scratch, s.column_of, n));
    TRY(ALLOCATE(scratch, s.distance, n));
    TRY(ALLOCATE(scratch, s.reached_from, n));
    TRY(ALLOCATE(scratch, s.place, n));
    TRY(ALLOCATE(scratch, s.seen, n));
    TRY(ALLOCATE(scratch, s.heap, n));
    TRY(tighten_duals(&s));
    pair_greedily(&s);
    for (Index i = 0; i < n; i++) {
        if (interrupt_requested())
            return fail(FAIL_METHOD, "interrupted");
        if (s.column_of[i] == FREE)
            TRY(augment(&s, i));
    }
    pool_free(scratch);
    return OK;
}
