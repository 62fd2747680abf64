#include "precond/threshold/crout.h"

#include "base/interrupt.h"

enum { NO_ENTRY = -1 };

typedef struct Entry {
    Index index, step;
    Offset next; /* the entry with the same index in an earlier step */
    Scalar value;
} Entry;

typedef struct Candidate {
    double size;
    Index index;
} Candidate;

static Status factor_begin(Pool *pool, const Csr *a, Factor **factor)
{
    const Index n = a->rows;
    Factor f = {*a, .capacity = csr_entries(a) + n};
    TRY(ALLOCATE(pool, f.weight, n));
    TRY(ALLOCATE(pool, f.step_of, n));
    TRY(ALLOCATE(pool, f.index_at, n));
    TRY(ALLOCATE(pool, f.entry, f.capacity));
    TRY(ALLOCATE(pool, f.start, (Offset)n + 1));
    TRY(ALLOCATE(pool, f.live, n));
    TRY(ALLOCATE(pool, f.latest, n));
    f.start[0] = 0;
    for (Index i = 0; i < n; i++) {
        f.step_of[i] = WAITING;
        f.latest[i] = NO_ENTRY;
    }
    TRY(ALLOCATE(pool, *factor, 1));
    **factor = f;
    return OK;
}

/* One over the largest weighted entry of each row of `a`. */
static void weigh_rows(const Csr *a, const double *column_weight, double *weight)
{
    for (Index i = 0; i < a->rows; i++) {
        double largest = 0;
        for (Offset k = a->start[i]; k < a->start[i + 1]; k++) {
            const double size =
                scalar_abs(a->value[k]) * (column_weight ? column_weight[a->column[k]] : 1);
            largest = MAX(largest, size);
        }
        weight[i] = largest >= DBL_MIN ? 1 / largest : 1;
    }
}

Status crout_begin(Pool *pool, const Csr *a, Mirror mirror, double fill, Crout *c)
{
    const Index n = a->rows;
    *c = (Crout){pool, n, .mirror = mirror};
    c->share = fmin(n, fmax(0, (fill * (double)csr_entries(a) / n - 1) / 2));
    TRY(ALLOCATE(pool, c->partner, n));
    TRY(ALLOCATE(pool, c->pivot, n));
    TRY(ALLOCATE(pool, c->beside, n));
    TRY(ALLOCATE(pool, c->candidate, n));
    for (Line *line = c->line; line < c->line + COUNT_OF(c->line); line++) {
        TRY(ALLOCATE(pool, line->index, (Offset)n + 1));
        TRY(ALLOCATE_ZEROED(pool, line->value, n));
        TRY(ALLOCATE_ZEROED(pool, line->listed, n));
    }
    TRY(factor_begin(pool, a, &c->upper));
    c->lower = c->upper;
    if (mirror == MIRROR_NONE) {
        Csr transposed;
        TRY(csr_transpose(pool, a, false, &transposed));
        TRY(factor_begin(pool, &transposed, &c->lower));
    }
    weigh_rows(a, NULL, c->lower->weight);
    if (mirror == MIRROR_NONE)
        weigh_rows(&c->lower->a, c->lower->weight, c->upper->weight);
    for (Index i = 0; mirror != MIRROR_NONE && i < n; i++)
        c->upper->weight[i] = sqrt(c->upper->weight[i]);
    return OK;
}

static void subtract_step(Factor *own, Index step, Scalar multiplier, Line *line)
{
    const Entry *entry = own->entry;
    const Offset end = own->start[step + 1];
    Offset k = own->live[step];
    while (k < end && own->step_of[entry[k].index] != WAITING)
        k++;
    own->live[step] = k;
    if (multiplier == 0)
        return;
    Line local = *line; /* stays in registers */
    for (; k < end; k++)
        line_add(&local, entry[k].index, -multiplier * entry[k].value);
    line->count = local.count;
}

void crout_line(const Crout *c, Factor *own, Index i, Line *line)
{
    const Factor *other = own == c->upper ? c->lower : c->upper;
    for (Offset k = own->a.start[i]; k < own->a.start[i + 1]; k++)
        line_add(line, own->a.column[k], own->a.value[k]);
    for (Offset k = other->latest[i]; k != NO_ENTRY;) {
        const Index p = other->entry[k].step, q = c->partner[p];
        const Scalar at_p = mirrored(c, other->entry[k].value);
        k = other->entry[k].next;
        if (p == q) {
            subtract_step(own, p, at_p * c->pivot[p], line);
            continue;
        }
        Scalar at_q = 0;
        if (k != NO_ENTRY && other->entry[k].step == q) {
            at_q = mirrored(c, other->entry[k].value);
            k = other->entry[k].next;
        }
        subtract_step(own, p, at_p * c->pivot[p] + at_q * c->beside[q], line);
        subtract_step(own, q, at_p * c->beside[p] + at_q * c->pivot[q], line);
    }
}

Index crout_choose(Crout *c, Index row, Index column, Scalar pivot)
{
    const Index step = c->steps++;
    c->lower->step_of[row] = c->upper->step_of[column] = c->partner[step] = step;
    c->lower->index_at[step] = row;
    c->upper->index_at[step] = column;
    c->pivot[step] = pivot;
    return step;
}

/* Hoare's selection: the `wanted` largest come first. */
static void select_largest(Candidate *x, Index count, Index wanted)
{
    for (Index low = 0, high = count - 1; low < high;) {
        const double middle = x[wanted].size;
        Index i = low, j = high;
        while (i <= j) {
            while (x[i].size > middle)
                i++;
            while (x[j].size < middle)
                j--;
            if (i <= j) {
                const Candidate swapped = x[i];
                x[i++] = x[j];
                x[j--] = swapped;
            }
        }
        low = j < wanted ? i : low;
        high = wanted < i ? j : high;
    }
}

/* Shell's sort: lines are short, and qsort's calls would cost more than the elimination. */
static void sort_indices(Index *x, Index count)
{
    for (Index gap = count; gap > 1;) {
        gap = gap < 16 ? 1 : (gap / 3) | 1;
        for (Index i = gap; i < count; i++) {
            const Index moved = x[i];
            Index j = i;
            for (; j >= gap && x[j - gap] > moved; j -= gap)
                x[j] = x[j - gap];
            x[j] = moved;
        }
    }
}

/* What short lines have saved goes to later ones, which a fill-reducing order makes long. It goes
 * slowly, so that a dense row near the top cannot make the work quadratic. */
static Index allowance(const Crout *c, const Factor *own, Index step)
{
    const double saved = c->share * step - (double)own->start[step];
    return (Index)MIN(c->n, c->share + MIN(saved, 1 + saved / sqrt(c->n - step)));
}

Index crout_drop(const Crout *c, const Factor *own, Index step, double least, Line *line)
{
    Index large = 0, small = line->count;
    for (Index k = line->count - 1; k >= 0; k--) {
        const Index j = line->index[k];
        const double size = rough_abs(line->value[j]) * own->weight[j];
        const bool keeps = size > least && own->step_of[j] == WAITING;
        c->candidate[large] = (Candidate){size, j};
        line->index[small - 1] = j;
        large += keeps;
        small -= !keeps;
    }
    const Index kept = MIN(large, allowance(c, own, step));
    if (kept < large)
        select_largest(c->candidate, large, kept);
    for (Index k = 0; k < large; k++)
        line->index[k] = c->candidate[k].index;
    sort_indices(line->index, kept);
    return kept;
}

Status crout_append(const Crout *c, Factor *own, Index step, Line *line, Index count, Scalar scale)
{
    if (interrupt_requested())
        return fail(FAIL_METHOD, "interrupted");
    Offset at = own->live[step] = own->start[step];
    if (at + count > own->capacity) {
        own->capacity *= 2;
        TRY(REALLOCATE(c->pool, own->entry, own->capacity));
    }
    bool finite = scalar_is_finite(c->pivot[step]) && scalar_is_finite(scale);
    for (Index k = 0; k < count; k++, at++) {
        const Index j = line->index[k];
        own->entry[at] = (Entry){j, step, own->latest[j], scale * line->value[j]};
        own->latest[j] = at;
        finite &= scalar_is_finite(own->entry[at].value);
    }
    own->start[step + 1] = at;
    line_clear(line);
    if (!finite)
        return fail(FAIL_METHOD, "the factors overflow in row %d; try -s matching",
                    c->lower->index_at[step] + 1);
    return OK;
}

Status crout_collect(Pool *pool, const Crout *c, bool times_pivots, Csr *f)
{
    const Factor *l = c->lower, *u = c->upper;
    TRY(csr_begin(pool, c->n, c->n, SCALAR_FIELD, f));
    for (Index step = 0; step < c->n; step++)
        f->start[step + 1] = u->start[step + 1] - u->start[step];
    for (Offset k = 0; k < l->start[c->n]; k++)
        f->start[l->step_of[l->entry[k].index] + 1]++;
    TRY(csr_reserve(pool, f, true));
    Offset *next;
    TRY(ALLOCATE(pool, next, c->n));
    for (Index step = 0; step < c->n; step++)
        next[step] = f->start[step];
    for (Index step = 0; step < c->n; step++) {
        const Scalar scale = times_pivots ? c->pivot[step] : 1;
        for (Offset k = l->start[step]; k < l->start[step + 1]; k++) {
            const Offset to = next[l->step_of[l->entry[k].index]]++;
            f->column[to] = step;
            f->value[to] = scale * mirrored(c, l->entry[k].value);
        }
        for (Offset k = u->start[step], to = next[step]; k < u->start[step + 1]; k++, to++) {
            f->column[to] = u->step_of[u->entry[k].index];
            f->value[to] = scale * u->entry[k].value;
        }
    }
    pool_release(next);
    return csr_sort_rows(pool, f);
}
