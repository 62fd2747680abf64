#include "petsc/deal.h"

#include <limits.h>
#include <string.h>

/* What a rank sends at a time, in stored entries. Less on very many ranks, all of which may send
 * to one, since MPI counts in `int`. */
enum { BATCH = 1 << 17 };

typedef struct {
    Index row, column;
    double value;
} Entry;

/* One exchange. Counts and places are in entries. */
typedef struct {
    Entry *listed, *sorted;
    int *sent, *sent_at, *received, *received_at;
    MPI_Datatype type;
} Post;

/* Ranges end at multiples of every likely block size that divides n, so as not to cut a node. */
Index rows_a_rank(Index n)
{
    Index step = n / ranks_count() >= 1000 ? 60 : 6;
    for (Index rest = n % step; rest > 0;) {
        const Index next = step % rest;
        step = rest;
        rest = next;
    }
    return step * (Index)MAX(divide_up(n / step, ranks_count()), 1);
}

Status deal_begin(Deal *deal, const Triplets *shape, Index length)
{
    if (shape->field != FIELD_REAL)
        return fail(FAIL_USAGE,
                    "%s is complex, and this PETSc is built for real numbers; --engine native "
                    "solves complex systems",
                    shape->name);
    Triplets *whole = &deal->whole;
    *whole = *shape;
    whole->is_array = false;
    whole->count = whole->capacity = 0;
    whole->row = whole->column = NULL;
    whole->value = NULL;
    deal->turned = length > 1 && shape->rows == 1 && shape->columns == length;
    if (deal->turned) {
        whole->rows = length;
        whole->columns = 1;
    }
    deal->rows_a_rank = rows_a_rank(whole->rows);
    deal->first_row = (Index)MIN((Offset)deal->rows_a_rank * ranks_self(), whole->rows);
    deal->own = *whole;
    deal->own.rows = MIN(deal->rows_a_rank, whole->rows - deal->first_row);
    deal->own.mirror = MIRROR_NONE;
    return OK;
}

/* Gives the entries begin <= k < end their indices and their images, and counts them. */
static int list_entries(Deal *deal, const Triplets *t, Offset begin, Offset end, Offset before,
                        Entry *listed)
{
    const Mirror mirror = deal->whole.mirror;
    int count = 0;
    for (Offset k = begin; k < end; k++) {
        const Index i = t->is_array ? (Index)((before + k) % t->rows) : t->row[k];
        const Index j = t->is_array ? (Index)((before + k) / t->rows) : t->column[k];
        if (t->is_array && t->value[k] == 0)
            continue;
        listed[count++] = deal->turned ? (Entry){j, i, t->value[k]} : (Entry){i, j, t->value[k]};
        if (mirror == MIRROR_NONE || i == j)
            continue;
        listed[count++] = (Entry){j, ~i, mirror_sign(mirror, 0) * t->value[k]};
        deal->saw_lower |= i > j;
        deal->saw_upper |= i < j;
    }
    return count;
}

static int place_in_turn(const int *counts, int *at)
{
    int total = 0;
    for (int rank = 0; rank < ranks_count(); rank++) {
        at[rank] = total;
        total += counts[rank];
    }
    return total;
}

static void sort_by_owner(const Deal *deal, const Post *post, int count)
{
    memset(post->sent, 0, (size_t)ranks_count() * sizeof *post->sent);
    for (int k = 0; k < count; k++)
        post->sent[post->listed[k].row / deal->rows_a_rank]++;
    place_in_turn(post->sent, post->sent_at);
    for (int k = 0; k < count; k++)
        post->sorted[post->sent_at[post->listed[k].row / deal->rows_a_rank]++] = post->listed[k];
    place_in_turn(post->sent, post->sent_at);
}

/* On one rank. */
static Status reserve(Deal *deal, Offset more)
{
    Triplets *own = &deal->own;
    if (own->count + more <= own->capacity)
        return OK;
    return triplets_reserve(deal->pool, own, MAX(own->count + more, 2 * own->capacity));
}

static Status exchange(Deal *deal, const Post *post)
{
    MPI_Alltoall(post->sent, 1, MPI_INT, post->received, 1, MPI_INT, ranks_world());
    const int count = place_in_turn(post->received, post->received_at);
    Entry *arrived;
    TRY(ranks_agree(ALLOCATE(deal->pool, arrived, count) == OK ? reserve(deal, count)
                                                               : FAIL_MEMORY));
    MPI_Alltoallv(post->sorted, post->sent, post->sent_at, post->type, arrived, post->received,
                  post->received_at, post->type, ranks_world());
    Triplets *own = &deal->own;
    for (int k = 0; k < count; k++, own->count++) {
        own->row[own->count] = arrived[k].row - deal->first_row;
        own->column[own->count] = arrived[k].column;
        own->value[own->count] = arrived[k].value;
    }
    pool_release(arrived);
    return OK;
}

/* On one rank. */
static Status open_post(Pool *pool, Offset batch, Post *post)
{
    TRY(ALLOCATE(pool, post->listed, 2 * batch));
    TRY(ALLOCATE(pool, post->sorted, 2 * batch));
    TRY(ALLOCATE(pool, post->sent, ranks_count()));
    TRY(ALLOCATE(pool, post->sent_at, ranks_count()));
    TRY(ALLOCATE(pool, post->received, ranks_count()));
    return ALLOCATE(pool, post->received_at, ranks_count());
}

Status deal_entries(Deal *deal, const Triplets *some, Offset before)
{
    const Offset batch = MIN(BATCH, INT_MAX / 2 / ranks_count());
    Pool *scratch;
    Post post = {0};
    TRY(ranks_agree(pool_create(deal->pool, &scratch)));
    TRY(ranks_agree(open_post(scratch, MIN(batch, some->count), &post)));
    const Offset total = ranks_sum(some->count);
    /* Room for a fair share at once, since growing holds two copies for a moment. */
    const Offset fair = total * (deal->whole.mirror == MIRROR_NONE ? 1 : 2) / ranks_count();
    TRY(ranks_agree(reserve(deal, fair + fair / 8)));
    MPI_Type_contiguous(sizeof(Entry), MPI_BYTE, &post.type);
    MPI_Type_commit(&post.type);
    Status status = OK;
    for (Offset k = 0; status == OK && ranks_first(k < some->count) >= 0; k += batch) {
        const Offset end = MIN(k + batch, some->count);
        sort_by_owner(deal, &post, list_entries(deal, some, k, end, before, post.listed));
        status = exchange(deal, &post);
    }
    MPI_Type_free(&post.type);
    pool_free(scratch);
    deal->whole.count += total;
    return status;
}
