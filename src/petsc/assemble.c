/* From the entries that a rank was dealt to its rows, with the leniencies of io/triplets.c. */
#include "petsc/deal.h"

#include "io/assemble.h"

/* Numbers that should be equal may differ by this much, relatively, from rounding. */
static const double ROUNDING = 1e-12;

static void append(Triplets *t, Index i, Index j, double value)
{
    t->row[t->count] = i;
    t->column[t->count] = j;
    t->value[t->count++] = value;
}

/* The reader's own message would number the rows from this rank's first. */
static Status sum_up(Pool *pool, const Triplets *t, Csr *a)
{
    const Status status = assemble(pool, t, MIRROR_NONE, NULL, a);
    if (status != FAIL_INPUT)
        return status;
    return fail(status, "%s: the duplicates of an entry add up to more than double precision holds",
                t->name);
}

static Status check_skew_diagonal(const Deal *deal)
{
    const Triplets *t = &deal->own;
    for (Offset k = 0; k < t->count; k++)
        if (t->column[k] == deal->first_row + t->row[k] && t->value[k] != 0)
            return fail(FAIL_INPUT,
                        "%s:%lld: the matrix is declared skew-symmetric, but its diagonal entry "
                        "(%d, %d) is not zero",
                        t->name, (long long)t->line, t->column[k] + 1, t->column[k] + 1);
    return OK;
}

/* Moves the images out of `own`. */
static Status separate(Pool *pool, Triplets *own, Csr *stored, Csr *images)
{
    Triplets moved = {.name = own->name, .rows = own->rows, .columns = own->columns};
    const Offset count = own->count;
    TRY(triplets_reserve(pool, &moved, count));
    own->count = 0;
    for (Offset k = 0; k < count; k++) {
        const Index j = own->column[k];
        append(j < 0 ? &moved : own, own->row[k], j < 0 ? ~j : j, own->value[k]);
    }
    TRY(sum_up(pool, own, stored));
    TRY(sum_up(pool, &moved, images));
    triplets_release(&moved);
    return OK;
}

typedef struct {
    Offset distinct; /* places that the file gave a value */
    Offset pairs;    /* of those, the ones whose mirror image it gave too */
} Tally;

/* Where a pair of entries is stored on both sides of the diagonal, the lower counts. */
static Status keep_one_half(Deal *deal, Tally *tally)
{
    Triplets *own = &deal->own;
    Csr stored, images;
    TRY(separate(deal->pool, own, &stored, &images));
    tally->distinct = csr_entries(&stored);
    own->count = 0;
    for (Index r = 0; r < own->rows; r++) {
        const Index i = deal->first_row + r;
        for (Offset k = stored.start[r]; k < stored.start[r + 1]; k++) {
            const Index j = stored.column[k];
            const Offset partner = csr_find(&images, r, j);
            const double value = stored.value[k];
            if (partner >= 0 && j > i &&
                !(fabs(value - images.value[partner]) <= ROUNDING * fabs(value)))
                return fail(FAIL_INPUT,
                            "%s:%lld: the matrix is declared %s, but its entries (%d, %d) and "
                            "(%d, %d) disagree: if both are right, declare it general",
                            own->name, (long long)own->line, mirror_name(deal->whole.mirror), j + 1,
                            i + 1, i + 1, j + 1);
            tally->pairs += partner >= 0;
            append(own, r, j, partner >= 0 && j > i ? images.value[partner] : value);
        }
        for (Offset k = images.start[r]; k < images.start[r + 1]; k++)
            if (csr_find(&stored, r, images.column[k]) < 0)
                append(own, r, images.column[k], images.value[k]);
    }
    csr_release(&stored);
    csr_release(&images);
    return OK;
}

/* On one rank. */
static Status build_rows(Deal *deal, bool has_both_halves, Pool *pool, Csr *own, Tally *tally)
{
    Triplets *t = &deal->own;
    if (deal->whole.mirror == MIRROR_SKEW)
        TRY(check_skew_diagonal(deal));
    if (has_both_halves)
        TRY(keep_one_half(deal, tally));
    for (Offset k = 0; k < t->count; k++)
        t->column[k] = t->column[k] < 0 ? ~t->column[k] : t->column[k];
    TRY(sum_up(pool, t, own));
    triplets_release(t);
    for (Index r = 0; r < own->rows && !has_both_halves; r++) {
        const bool half = deal->whole.mirror != MIRROR_NONE;
        const Index end = half ? deal->first_row + r + 1 : own->columns;
        tally->distinct += csr_lower_bound(own, r, end) - own->start[r];
    }
    return OK;
}

static Status warn(const Triplets *whole, Offset duplicates, Offset pairs, Notes *notes)
{
    if (duplicates > 0)
        TRY(note(notes, NOTE_WARNING, "%s: %lld duplicate %s summed", whole->name,
                 (long long)duplicates, duplicates == 1 ? "entry was" : "entries were"));
    return note(pairs > 0 ? notes : NULL, NOTE_WARNING,
                "%s: both halves of a %s matrix are stored; they agree, and were not added up",
                whole->name, mirror_name(whole->mirror));
}

Status deal_assemble(Deal *deal, Pool *pool, Notes *notes, Csr *own)
{
    const bool has_lower = ranks_first(deal->saw_lower) >= 0;
    const bool has_upper = ranks_first(deal->saw_upper) >= 0;
    Offset stored = 0;
    for (Offset k = 0; k < deal->own.count; k++)
        stored += deal->own.column[k] >= 0;
    Tally tally = {0};
    TRY(ranks_agree(build_rows(deal, has_lower && has_upper, pool, own, &tally)));
    const Offset duplicates = ranks_sum(stored - tally.distinct), pairs = ranks_sum(tally.pairs);
    return ranks_agree(warn(&deal->whole, duplicates, pairs, notes));
}
