#include "precond/pattern/levels.h"

#include "base/interrupt.h"

typedef struct {
    Pool *pool;
    Csr *pattern;
    Offset capacity;
    Index *level;     /* of each entry of the pattern */
    Offset *upper;    /* where each finished row goes on after its diagonal */
    Index *next;      /* the row in hand, as an ascending list from next[n] to n */
    Index *row_level; /* of its columns */
} Symbolic;

/* Links column j into the row after `at` or later, and gives j. */
static Index insert(const Symbolic *s, Index at, Index j, Index level)
{
    while (s->next[at] < j)
        at = s->next[at];
    if (s->next[at] == j) {
        s->row_level[j] = MIN(s->row_level[j], level);
    } else {
        s->next[j] = s->next[at];
        s->next[at] = j;
        s->row_level[j] = level;
    }
    return j;
}

static void fill_row(const Symbolic *s, const Csr *a, Index i, int limit)
{
    const Index n = a->rows;
    s->next[n] = n;
    Index at = n;
    for (Offset k = a->start[i]; k < a->start[i + 1]; k++)
        at = insert(s, at, a->column[k], 0);
    insert(s, n, i, 0);
    for (Index p = s->next[n]; p < i; p = s->next[p]) {
        const Index room = limit - s->row_level[p];
        at = p;
        for (Offset k = s->upper[p]; room > 0 && k < s->pattern->start[p + 1]; k++)
            if (s->level[k] < room)
                at = insert(s, at, s->pattern->column[k], s->row_level[p] + s->level[k] + 1);
    }
}

static Status store_row(Symbolic *s, Index i)
{
    Csr *pattern = s->pattern;
    Offset k = pattern->start[i];
    for (Index j = s->next[pattern->rows]; j < pattern->rows; j = s->next[j]) {
        if (k == s->capacity) {
            s->capacity *= 2;
            TRY(REALLOCATE(s->pool, pattern->column, s->capacity));
            TRY(REALLOCATE(s->pool, s->level, s->capacity));
        }
        pattern->column[k] = j;
        s->level[k++] = s->row_level[j];
        if (j == i)
            s->upper[i] = k;
    }
    pattern->start[i + 1] = k;
    return OK;
}

Status pattern_by_level(Pool *pool, const Csr *a, int limit, Csr *pattern)
{
    const Index n = a->rows;
    Symbolic s = {pool, pattern, .capacity = (limit > 0 ? 2 : 1) * csr_entries(a) + n};
    TRY(csr_begin(pool, n, n, a->field, pattern));
    TRY(ALLOCATE(pool, pattern->column, s.capacity));
    TRY(ALLOCATE(pool, s.level, s.capacity));
    TRY(ALLOCATE(pool, s.upper, n));
    TRY(ALLOCATE(pool, s.next, (Offset)n + 1));
    TRY(ALLOCATE(pool, s.row_level, n));
    for (Index i = 0; i < n; i++) {
        if (interrupt_requested())
            return fail(FAIL_METHOD, "interrupted");
        fill_row(&s, a, i, limit);
        TRY(store_row(&s, i));
    }
    pool_release(s.level);
    pool_release(s.upper);
    pool_release(s.next);
    pool_release(s.row_level);
    return OK;
}
