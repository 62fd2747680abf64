/* Builds a Layout in two passes over the slices: one measures, one fills. */
#include "kernel/slices.h"

#include <string.h>

enum { SLICES_PER_PIECE = 256 };

typedef struct {
    Offset entries;
    Offset values; /* in units of LANES */
    Offset codes;  /* at most, in units of CODE_UNIT */
    Offset first_value;
} PieceSize;

typedef struct {
    Pool *scratch;
    Csr a;
    Numbering rows, columns;
    const Schedule *schedule; /* of a triangle, else NULL */
    Precision precision;
    Layout *layout;
    PieceSize *size;
    Index
        *workspace; /* `workspace_size` for each member: a piece's codes, before they are placed */
    Offset workspace_size;
    _Atomic Offset codes_placed;
    atomic_bool needs_double;
} Builder;

/* The entries that a slice takes from the Csr. */
typedef struct {
    Index row, rows;
    Offset begin[LANES];
    Index length[LANES];
    Index longest;
    Offset entries;
} Source;

static Index first_row_of(const Builder *b, Offset slice)
{
    return b->schedule ? b->schedule->slice_start[slice] : (Index)MIN(slice * LANES, b->a.rows);
}

static Source source_of(const Builder *b, Offset slice)
{
    const Csr *a = &b->a;
    Source s = {.row = first_row_of(b, slice)};
    s.rows = first_row_of(b, slice + 1) - s.row;
    for (Index r = 0; r < s.rows; r++) {
        const Index i = numbering_row(b->rows, s.row + r);
        Offset begin = a->start[i], end = a->start[i + 1];
        if (b->schedule && b->layout->direction == FORWARD)
            end = csr_lower_bound(a, i, i);
        else if (b->schedule)
            begin = csr_lower_bound(a, i, i + 1);
        s.begin[r] = begin;
        s.length[r] = (Index)(end - begin);
        s.longest = MAX(s.longest, s.length[r]);
        s.entries += s.length[r];
    }
    return s;
}

/* Slots pay while a third of their lanes work. A schedule in the natural order has no independent
 * rows. */
static bool takes_slots(const Builder *b, const Source *s)
{
    if (b->schedule && !b->schedule->numbering.row_at)
        return false;
    return s->longest < MAX_SLOTS && (Offset)s->longest * LANES <= 3 * s->entries;
}

static Offset value_units(const Builder *b, const Source *s)
{
    return takes_slots(b, s) ? s->longest : divide_up(s->entries, LANES);
}

static void measure_piece(void *context, Piece piece)
{
    const Builder *b = context;
    PieceSize size = {0};
    for (Offset slice = piece.begin; slice < piece.end; slice++) {
        const Source s = source_of(b, slice);
        size.entries += s.entries;
        size.values += value_units(b, &s);
        size.codes += (value_units(b, &s) + 1) * (LANES / CODE_UNIT);
    }
    b->size[piece.index] = size;
}

static bool suits_single(double value, Precision precision)
{
    const double size = fabs(value);
    if (!(size <= FLT_MAX && (size >= FLT_MIN || size == 0)))
        return false;
    return precision == PRECISION_SINGLE || (float)value == value;
}

static void test_precision(void *context, Piece piece)
{
    Builder *b = context;
    const Csr a = b->a;
    bool suits = !b->needs_double;
    for (Offset i = piece.begin; suits && i < piece.end; i++)
        for (Offset k = a.start[i]; k < a.start[i + 1]; k++)
            suits &= (suits_single(scalar_real(a.value[k]), b->precision) &&
                      suits_single(scalar_imag(a.value[k]), b->precision)) ||
                     (b->schedule && a.column[k] == i);
    if (!suits)
        b->needs_double = true;
}

static inline void put_value(const Layout *layout, Offset k, Scalar value)
{
    if (layout->single)
        ((SingleScalar *)layout->value)[k] = (SingleScalar)value;
    else
        ((Scalar *)layout->value)[k] = value;
}

/* Each of the two writers stores a slice's values, and gives the number of its codes. */
static Offset write_rows(const Builder *b, const Source *s, Slice *slice, Index *code)
{
    const Layout layout = *b->layout;
    Offset codes = 0, to = (Offset)slice->value_at * LANES;
    for (Index turn = 0; turn < s->rows; turn++) {
        const Index r = layout.direction == FORWARD ? turn : s->rows - 1 - turn;
        code[codes++] = s->length[r];
        for (Offset k = s->begin[r]; k < s->begin[r] + s->length[r]; k++) {
            code[codes++] = numbering_position(b->columns, b->a.column[k]);
            put_value(&layout, to++, b->a.value[k]);
        }
    }
    slice->shape = SLICE_ROWS;
    return codes;
}

enum { PADDING = -1 };

static Index least_column(const Index *column)
{
    uint32_t least = UINT32_MAX; /* unsigned, so PADDING never wins */
    for (int r = 0; r < LANES; r++)
        least = MIN(least, (uint32_t)column[r]);
    return (Index)least;
}

/* Gives each padded lane a column, and finds the cheapest kind that can write all the slots. */
static SliceKind classify(Index slots, Index *restrict column)
{
    bool run = true, near = true;
    for (Index *end = column + (Offset)slots * LANES; column < end; column += LANES) {
        const Index least = least_column(column);
        Index unlike_run = 0, spread = 0;
        for (int r = 0; r < LANES; r++) {
            column[r] = MAX(column[r], least);
            unlike_run |= (column[r] - least) ^ r;
            spread |= column[r] - least;
        }
        /* A padded first lane has the least column too, but then another lane repeats it. */
        run &= unlike_run == 0;
        near &= spread <= UINT16_MAX;
    }
    return run ? SLICE_RUN : near ? SLICE_NEAR : SLICE_FAR;
}

static Index farthest_column(Index row, Offset count, const Index *column)
{
    Index least = INDEX_MAX, most = 0;
    for (Offset k = 0; k < count; k++) {
        least = MIN(least, column[k]);
        most = MAX(most, column[k]);
    }
    return row - least > most - row - LANES ? least : most;
}

/* Rewrites eight columns a slot, in place, as the kind has them. */
static Offset compress(SliceKind kind, Offset slots, Index *code)
{
    if (kind == SLICE_FAR)
        return slots * LANES;
    const Offset stride = kind == SLICE_RUN ? 1 : sizeof(NearSlot) / sizeof(Index);
    for (Offset slot = 0; slot < slots; slot++) {
        const Index *column = code + slot * LANES;
        if (kind == SLICE_RUN) {
            code[slot] = column[0];
            continue;
        }
        NearSlot near = {.base = least_column(column)};
        for (int r = 0; r < LANES; r++)
            near.offset[r] = (uint16_t)(column[r] - near.base);
        memcpy(code + slot * stride, &near, sizeof near);
    }
    return slots * stride;
}

static Offset write_slots(const Builder *b, const Source *s, Slice *slice, Index *restrict code)
{
    const Layout layout = *b->layout;
    const Numbering columns = b->columns;
    const Offset first = (Offset)slice->value_at * LANES;
    for (Index r = 0; r < LANES; r++) {
        const Index *column = b->a.column + s->begin[r];
        const Scalar *value = b->a.value + s->begin[r];
        Offset slot = 0;
        for (; slot < s->length[r]; slot++) {
            code[slot * LANES + r] = numbering_position(columns, column[slot]);
            put_value(&layout, first + slot * LANES + r, value[slot]);
        }
        for (; slot < s->longest; slot++) {
            code[slot * LANES + r] = PADDING;
            put_value(&layout, first + slot * LANES + r, 0);
        }
    }
    const SliceKind kind = classify(s->longest, code);
    slice->shape = (uint32_t)s->longest * SLICE_KINDS + kind;
    slice->farthest = farthest_column(s->row, (Offset)s->longest * LANES, code);
    return compress(kind, s->longest, code);
}

/* How many codes a piece needs shows only as it is written. So they go to a workspace first, and
 * then to the next free place in an array whose unused end is never touched. */
static void fill_piece(void *context, Piece piece)
{
    Builder *b = context;
    const Layout *layout = b->layout;
    Index *workspace = b->workspace + piece.member * b->workspace_size;
    Offset value_at = b->size[piece.index].first_value, code_at = 0;
    for (Offset turn = 0; turn < piece.end - piece.begin; turn++) {
        const Offset at = layout->direction == FORWARD ? piece.begin + turn : piece.end - 1 - turn;
        const Source s = source_of(b, at);
        Slice *slice = &layout->slice[at];
        *slice = (Slice){s.row, .value_at = (uint32_t)value_at, .code_at = (uint32_t)code_at};
        Index *code = workspace + code_at * CODE_UNIT;
        const Offset codes =
            takes_slots(b, &s) ? write_slots(b, &s, slice, code) : write_rows(b, &s, slice, code);
        value_at += value_units(b, &s);
        code_at += divide_up(codes, CODE_UNIT);
    }
    const Offset place = atomic_fetch_add(&b->codes_placed, code_at);
    memcpy(layout->code + place * CODE_UNIT, workspace,
           (size_t)code_at * CODE_UNIT * sizeof(Index));
    for (Offset at = piece.begin; at < piece.end; at++)
        layout->slice[at].code_at += (uint32_t)place;
}

static Status reserve(Pool *pool, Builder *b, Offset pieces)
{
    Layout *layout = b->layout;
    Offset values = 0, codes = 0;
    for (Offset turn = 0; turn < pieces; turn++) {
        PieceSize *size = &b->size[layout->direction == FORWARD ? turn : pieces - 1 - turn];
        size->first_value = values;
        values += size->values;
        codes += size->codes;
        layout->entries += size->entries;
        b->workspace_size = MAX(b->workspace_size, size->codes * CODE_UNIT);
    }
    if (codes > UINT32_MAX)
        return fail(FAIL_MEMORY, "a matrix of %lld entries is more than one process can lay out",
                    (long long)layout->entries);
    const size_t value_size = layout->single ? sizeof(SingleScalar) : sizeof(Scalar);
    layout->bytes = values * LANES * (Offset)value_size + layout->slices * (Offset)sizeof(Slice);
    layout->value = pool_allocate(pool, values * LANES, value_size, false);
    if (!layout->value)
        return FAIL_MEMORY;
    TRY(ALLOCATE(pool, layout->code, codes * CODE_UNIT));
    TRY(ALLOCATE_ZEROED(pool, layout->slice, (Offset)layout->slices + 2 * SLICES_AHEAD));
    layout->slice += SLICES_AHEAD;
    return ALLOCATE(b->scratch, b->workspace, b->workspace_size * team_size());
}

static Status build(Pool *pool, Builder *b, Direction direction, const Layout **built)
{
    const Index slices = b->schedule ? b->schedule->slices : (Index)divide_up(b->a.rows, LANES);
    const Offset pieces = divide_up(slices, SLICES_PER_PIECE);
    TRY(ALLOCATE(pool, b->layout, 1));
    TRY(pool_create(pool, &b->scratch));
    TRY(ALLOCATE(b->scratch, b->size, pieces));
    parallel_for(b->a.rows, csr_grain(&b->a), test_precision, b);
    Layout *layout = b->layout;
    *layout = (Layout){b->a.rows, slices, .direction = direction, .single = !b->needs_double};
    parallel_for(slices, SLICES_PER_PIECE, measure_piece, b);
    TRY(reserve(pool, b, pieces));
    parallel_for(slices, SLICES_PER_PIECE, fill_piece, b);
    layout->slice[slices] = (Slice){.row = layout->rows};
    layout->bytes += b->codes_placed * CODE_UNIT * (Offset)sizeof(Index);
    pool_free(b->scratch);
    *built = layout;
    return OK;
}

Status layout_build(Pool *pool, const Csr *a, Numbering rows, Numbering columns,
                    Precision precision, const Layout **layout)
{
    Builder b = {.a = *a, .rows = rows, .columns = columns, .precision = precision};
    return build(pool, &b, FORWARD, layout);
}

Status layout_build_triangle(Pool *pool, const Csr *a, const Schedule *schedule,
                             Direction direction, Precision precision, const Layout **layout)
{
    Builder b = {.a = *a, .schedule = schedule, .precision = precision};
    b.rows = b.columns = schedule->numbering;
    return build(pool, &b, direction, layout);
}
