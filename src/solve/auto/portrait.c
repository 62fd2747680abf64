#include "solve/auto/portrait.h"

static void measure_values(const Csr *a, Portrait *p)
{
    WideScalar sum = 0;
    long double squares = 0;
    p->smallest_entry = NAN;
    for (Offset k = 0; k < csr_entries(a); k++) {
        const double size = scalar_abs(a->value[k]);
        sum += a->value[k];
        squares += (long double)size * size;
        p->stored_zeros += size == 0;
        if (size > 0 && !(p->smallest_entry < size))
            p->smallest_entry = size;
    }
    p->entry_sum[0] = scalar_real((Scalar)sum);
    p->entry_sum[1] = scalar_imag((Scalar)sum);
    p->frobenius_norm = (double)sqrtl(squares);
}

static Status measure_pattern(Pool *pool, const Csr *a, Portrait *p)
{
    bool *used;
    TRY(ALLOCATE_ZEROED(pool, used, a->columns));
    p->symmetric_pattern = a->rows == a->columns;
    p->shortest_row = a->rows > 0 ? a->columns : 0;
    p->empty_columns = a->columns;
    for (Index i = 0; i < a->rows; i++) {
        const Index length = (Index)(a->start[i + 1] - a->start[i]);
        bool empty = true;
        for (Offset k = a->start[i]; k < a->start[i + 1]; k++) {
            const Index j = a->column[k];
            p->lower_bandwidth = MAX(p->lower_bandwidth, i - j);
            p->upper_bandwidth = MAX(p->upper_bandwidth, j - i);
            p->symmetric_pattern = p->symmetric_pattern && csr_find(a, j, i) >= 0;
            p->empty_columns -= a->value[k] != 0 && !used[j];
            used[j] |= a->value[k] != 0;
            empty &= a->value[k] == 0;
        }
        p->empty_rows += empty;
        p->shortest_row = MIN(p->shortest_row, length);
        p->longest_row = MAX(p->longest_row, length);
    }
    pool_release(used);
    return OK;
}

static Status list_proposals(Pool *pool, const Csr *a, const Plan *asked, Portrait *p)
{
    Ladder ladder = {pool, a, asked, .facts = facts_of(&p->survey, asked)};
    for (; p->proposals < MAX_PROPOSALS; p->proposals++) {
        /* A price takes long, so it is found only where the first plan depends on it. */
        ladder.guesses_price = p->proposals > 0;
        Proposal *next = &p->proposal[p->proposals];
        TRY(ladder_peek(&ladder, next));
        if (!next->why)
            break;
        TRY(ladder_mark_tried(&ladder, &next->plan));
    }
    return OK;
}

Status PER_FIELD(portray)(Pool *pool, const System *system, const Plan *asked, Portrait *portrait)
{
    const Csr *a = &system->a;
    Properties properties;
    *portrait = (Portrait){.name = system->name};
    inspect(a, system->mirrored, &properties);
    survey_take(a, &properties, &portrait->survey);
    portrait->grid = system->grid.nx > 0 ? system->grid : grid_detect(a);
    measure_values(a, portrait);
    TRY(measure_pattern(pool, a, portrait));
    if (a->rows == 0 || a->columns == 0)
        return pool_printf(pool, &portrait->description, "the matrix is empty: nothing to solve");
    TRY(facts_describe(pool, &portrait->survey, &portrait->description));
    return list_proposals(pool, a, asked, portrait);
}
