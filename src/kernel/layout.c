/* Builds a Layout. How much room a slice takes shows only as it is written, so the arrays are
 * reserved at a bound, members claim stretches of them as they go, and the untouched ends are given
 * back. Where a slice lies thus depends on the team; what it holds does not. */
#include "kernel/encode.h"

#include "base/memory.h"

#include <string.h>

enum {
    SLICES_PER_PIECE = 256,
    STRETCH = 8192,    /* units that a member claims at a time, if the matrix is large */
    REMEMBERED = 8192, /* blocks of values that a member can recognise */
    ROWS_AHEAD = 3 * LANES,
};

/* The units next <= u < end of an array are one member's to fill. */
typedef struct {
    Offset next, end;
} Stretch;

typedef struct {
    uint64_t hash;
    uint32_t units, value_at;
} Seen;

typedef struct {
    _Alignas(CACHE_LINE) Stretch values, codes;
    Offset entries, values_kept, codes_kept;
    Scalar *unrounded; /* a slice's values, on their way to single precision */
    Seen *seen;
    Offset since_twin;
} Member;

typedef struct {
    Encoding how;
    Numbering rows;
    const Schedule *schedule; /* of a triangle, else NULL */
    Layout *layout;
    size_t unit_bytes; /* of LANES values */
    Offset stretch, remembered;
    Member *member;
    _Atomic Offset values_bound, codes_bound, widest;
    _Atomic Offset values_claimed, codes_claimed;
    atomic_bool out_of_range; /* of single precision */
} Builder;

static Index first_row_of(const Builder *b, Offset slice)
{
    return b->schedule ? b->schedule->slice_start[slice] : (Index)MIN(slice * LANES, b->how.a.rows);
}

static inline SliceSource source_of(const Builder *b, Offset slice, bool whole_rows)
{
    const Csr *a = &b->how.a;
    SliceSource s = {.row = first_row_of(b, slice)};
    s.rows = first_row_of(b, slice + 1) - s.row;
    for (Index r = 0; r < s.rows; r++) {
        const Index i = numbering_row(b->rows, s.row + r);
        Offset begin = a->start[i], end = a->start[i + 1];
        if (!whole_rows && b->how.direction == FORWARD)
            end = csr_lower_bound(a, i, i);
        else if (!whole_rows)
            begin = csr_lower_bound(a, i, i + 1);
        s.begin[r] = begin;
        s.length[r] = (Index)(end - begin);
        s.longest = MAX(s.longest, s.length[r]);
        s.entries += s.length[r];
    }
    return s;
}

static void bound_piece(void *context, Piece piece)
{
    Builder *b = context;
    SliceSize sum = {0};
    Offset widest = 0;
    for (Offset slice = piece.begin; slice < piece.end; slice++) {
        const SliceSource s = source_of(b, slice, true);
        const SliceSize bound = slice_bound(&s);
        sum = (SliceSize){sum.values + bound.values, sum.codes + bound.codes};
        widest = MAX(widest, bound.values);
    }
    b->values_bound += sum.values;
    b->codes_bound += sum.codes;
    for (Offset known = b->widest; known < widest;)
        if (atomic_compare_exchange_weak(&b->widest, &known, widest))
            break;
}

/* Where `units` may be written. */
static Offset room_for(Offset units, Offset claim, Stretch *stretch, _Atomic Offset *claimed)
{
    if (stretch->end - stretch->next < units) {
        claim = MAX(claim, units);
        stretch->next = atomic_fetch_add(claimed, claim);
        stretch->end = stretch->next + claim;
    }
    return stretch->next;
}

/* What room_for can claim for slices of at most `widest` units and `total` in all. Each stretch
 * that is left has less room than the slice that goes to the next. */
static Offset most_claimed(Offset total, Offset widest, Offset claim)
{
    const Offset lost = 2 * widest < claim ? (total / (claim - widest) + 1) * widest : total;
    return total + lost + team_size() * claim;
}

static bool round_to_single(Offset count, const double *restrict value, float *restrict single)
{
    int out_of_range = 0;
    for (Offset k = 0; k < count; k++) {
        const double size = fabs(value[k]);
        out_of_range |= (size > FLT_MAX) | ((size < FLT_MIN) & (size > 0));
    }
    for (Offset k = 0; !out_of_range && k < count; k++)
        single[k] = (float)value[k];
    return !out_of_range;
}

static uint64_t hash_of(const char *block, size_t bytes)
{
    uint64_t hash = bytes, word[2];
    for (size_t at = 0; at < bytes; at += sizeof word) {
        memcpy(word, block + at, sizeof word);
        hash = (hash << 7 | hash >> 57) + word[0] + (word[1] << 23 | word[1] >> 41);
    }
    return (hash ^ hash >> 32) * 0x9e3779b97f4a7c15U;
}

/* Slices with the same values share one block. A matrix from a uniform mesh has few different
 * blocks, and they stay in the cache. Gives the place of the block just written, or of its twin. */
static Offset keep_values(const Builder *b, Member *m, Offset units)
{
    const char *all = b->layout->value, *block = all + (size_t)m->values.next * b->unit_bytes;
    const size_t bytes = (size_t)units * b->unit_bytes;
    /* While no twins turn up, only a sample is looked for. */
    if (++m->since_twin < REMEMBERED / 8 || m->since_twin % 16 == 0) {
        const uint64_t hash = hash_of(block, bytes);
        Seen *seen = &m->seen[(hash >> 40) & (uint64_t)(b->remembered - 1)];
        if (seen->hash == hash && seen->units == units &&
            memcmp(all + seen->value_at * b->unit_bytes, block, bytes) == 0) {
            m->since_twin = 0;
            return seen->value_at;
        }
        *seen = (Seen){hash, (uint32_t)units, (uint32_t)m->values.next};
    }
    m->values_kept += units;
    m->values.next += units;
    return m->values.next - units;
}

static void fill_slice(Builder *b, Member *m, Offset at)
{
    const Layout *layout = b->layout;
    const SliceSource s = source_of(b, at, !b->schedule);
    const SliceSize bound = slice_bound(&s);
    const Offset value_at = room_for(bound.values, b->stretch, &m->values, &b->values_claimed);
    const Offset code_at = room_for(bound.codes, b->stretch, &m->codes, &b->codes_claimed);
    void *value = (char *)layout->value + (size_t)value_at * b->unit_bytes;
    Slice *slice = &layout->slice[at];
    const SliceSize size = encode_slice(&b->how, &s, slice, layout->single ? m->unrounded : value,
                                        layout->code + code_at * CODE_UNIT);
    if (layout->single &&
        !round_to_single(size.values * LANES * SCALAR_WIDTH, (const double *)m->unrounded, value)) {
        b->out_of_range = true;
        return;
    }
    slice->value_at = (uint32_t)keep_values(b, m, size.values);
    slice->code_at = (uint32_t)code_at;
    m->codes.next += size.codes;
    m->codes_kept += size.codes;
    m->entries += s.entries;
}

/* In an internal numbering the rows come from all over the Csr. */
static void prefetch_rows(const Builder *b, Offset slice)
{
    const Csr *a = &b->how.a;
    const Offset ahead = b->how.direction * ROWS_AHEAD, row = first_row_of(b, slice);
    if (!b->rows.row_at || row + 2 * ahead < 0 || row + 2 * ahead > a->rows - LANES ||
        row > a->rows - LANES)
        return;
    for (Offset k = row; k < row + LANES; k++) {
        __builtin_prefetch(a->start + b->rows.row_at[k + 2 * ahead]);
        csr_prefetch_row(a, b->rows.row_at[k + ahead]);
    }
}

/* Slices are written in the direction in which they will be read. */
static void fill_piece(void *context, Piece piece)
{
    Builder *b = context;
    for (Offset turn = piece.begin; turn < piece.end && !b->out_of_range; turn++) {
        const Offset at = b->how.direction == FORWARD ? turn : b->layout->slices - 1 - turn;
        prefetch_rows(b, at);
        fill_slice(b, &b->member[piece.member], at);
    }
}

static Status reserve(Pool *pool, Pool *scratch, Builder *b)
{
    Layout *layout = b->layout;
    const int members = team_size();
    b->unit_bytes = LANES * (layout->single ? sizeof(SingleScalar) : sizeof(Scalar));
    b->stretch = MIN(STRETCH, b->codes_bound / members / 16);
    for (b->remembered = 1; b->remembered < MIN(REMEMBERED, layout->slices);)
        b->remembered *= 2;
    const Offset widest_codes = (b->widest + 1) * (LANES / CODE_UNIT);
    const Offset values = most_claimed(b->values_bound, b->widest, b->stretch);
    const Offset codes = most_claimed(b->codes_bound, widest_codes, b->stretch);
    if (MAX(values, codes) > UINT32_MAX)
        return fail(FAIL_MEMORY, "a matrix of %lld entries is more than one process can lay out",
                    (long long)csr_entries(&b->how.a));
    layout->value = pool_allocate(pool, values, b->unit_bytes, false);
    if (!layout->value)
        return FAIL_MEMORY;
    TRY(ALLOCATE(pool, layout->code, codes * CODE_UNIT));
    TRY(ALLOCATE_ZEROED(pool, layout->slice, (Offset)layout->slices + 2 * SLICES_AHEAD));
    layout->slice += SLICES_AHEAD;
    layout->slice[layout->slices].row = layout->rows;
    TRY(ALLOCATE_ZEROED(scratch, b->member, members));
    for (Member *m = b->member; m < b->member + members; m++) {
        TRY(ALLOCATE_ZEROED(scratch, m->seen, b->remembered));
        if (layout->single)
            TRY(ALLOCATE(scratch, m->unrounded, b->widest * LANES));
    }
    return OK;
}

static void finish(const Builder *b)
{
    Layout *layout = b->layout;
    layout->bytes = layout->slices * (Offset)sizeof(Slice);
    for (const Member *m = b->member; m < b->member + team_size(); m++) {
        layout->entries += m->entries;
        layout->bytes += m->values_kept * (Offset)b->unit_bytes +
                         m->codes_kept * CODE_UNIT * (Offset)sizeof(Index);
    }
    pool_trim(layout->value, b->values_claimed, b->unit_bytes);
    pool_trim(layout->code, b->codes_claimed * CODE_UNIT, sizeof(Index));
}

static Status build(Pool *parent, Encoding how, Numbering rows, const Schedule *schedule,
                    Precision precision, const Layout **built)
{
    const Index slices = schedule ? schedule->slices : (Index)divide_up(how.a.rows, LANES);
    Builder b = {how, rows, .schedule = schedule};
    Pool *pool, *scratch;
    TRY(pool_create(parent, &pool));
    TRY(pool_create(pool, &scratch));
    TRY(ALLOCATE(pool, b.layout, 1));
    *b.layout = (Layout){how.a.rows, slices, .direction = how.direction,
                         .single = precision == PRECISION_SINGLE};
    parallel_for(slices, SLICES_PER_PIECE, bound_piece, &b);
    TRY(reserve(pool, scratch, &b));
    parallel_for(slices, SLICES_PER_PIECE, fill_piece, &b);
    if (b.out_of_range) {
        pool_free(pool);
        return build(parent, how, rows, schedule, PRECISION_DOUBLE, built);
    }
    finish(&b);
    pool_free(scratch);
    *built = b.layout;
    return OK;
}

Status layout_build(Pool *pool, const Csr *a, Numbering rows, Numbering columns,
                    Precision precision, const Layout **layout)
{
    return build(pool, (Encoding){*a, columns, FORWARD, false}, rows, NULL, precision, layout);
}

Status layout_build_triangle(Pool *pool, const Csr *a, const Schedule *schedule,
                             Direction direction, Precision precision, const Layout **layout)
{
    const Numbering numbering = schedule->numbering;
    const Encoding how = {*a, numbering, direction, .sequential = !numbering.row_at};
    return build(pool, how, numbering, schedule, precision, layout);
}
