#include "kernel/encode.h"

#include <string.h>

static SliceSize encode_rows(const Encoding *how, const SliceSource *s, Slice *slice,
                             Scalar *restrict value, Index *restrict code)
{
    Offset codes = 0, values = 0;
    for (Index turn = 0; turn < s->rows; turn++) {
        const Index r = how->direction == FORWARD ? turn : s->rows - 1 - turn;
        code[codes++] = s->length[r];
        for (Offset k = s->begin[r]; k < s->begin[r] + s->length[r]; k++) {
            code[codes++] = numbering_position(how->columns, how->a.column[k]);
            value[values++] = how->a.value[k];
        }
    }
    while (values % LANES != 0)
        value[values++] = 0;
    slice->shape = SLICE_ROWS;
    return (SliceSize){values / LANES, divide_up(codes, CODE_UNIT)};
}

/* Four of the eight columns of a slot. */
typedef Index Half __attribute__((vector_size(LANES / 2 * sizeof(Index)), aligned(4), may_alias));

enum { PADDING = INDEX_MAX };

static Index least_column(const Index *column)
{
    Index least = column[0];
    for (int r = 1; r < LANES; r++)
        least = MIN(least, column[r]);
    return least;
}

static bool is_run(const Index *column)
{
    const Half *half = (const Half *)column;
    const Half unlike =
        ((half[0] - column[0]) ^ (Half){0, 1, 2, 3}) | ((half[1] - column[0]) ^ (Half){4, 5, 6, 7});
    return (unlike[0] | unlike[1] | unlike[2] | unlike[3]) == 0 && column[LANES - 1] != PADDING;
}

typedef struct {
    Index least, most;
} Extent;

/* Each gives false if the slots do not fit its kind. Else it rewrites them in place. */
static bool encode_runs(Offset slots, Index *code, Extent *extent)
{
    for (Offset slot = 0; slot < slots; slot++)
        if (!is_run(code + slot * LANES))
            return false;
    for (Offset slot = 0; slot < slots; slot++) {
        code[slot] = code[slot * LANES];
        *extent = (Extent){MIN(extent->least, code[slot]), MAX(extent->most, code[slot])};
    }
    return true;
}

static bool encode_near(Offset slots, Index *code, Extent *extent)
{
    Index spread = 0;
    for (Index *column = code; column < code + slots * LANES; column += LANES) {
        const Index least = least_column(column);
        Index most = least;
        for (int r = 0; r < LANES; r++) {
            column[r] = column[r] == PADDING ? least : column[r];
            most = MAX(most, column[r]);
        }
        spread = MAX(spread, most - least);
        *extent = (Extent){MIN(extent->least, least), MAX(extent->most, most)};
    }
    if (spread > UINT16_MAX)
        return false;
    for (Offset slot = 0; slot < slots; slot++) {
        NearSlot near = {.base = least_column(code + slot * LANES)};
        for (int r = 0; r < LANES; r++)
            near.offset[r] = (uint16_t)(code[slot * LANES + r] - near.base);
        memcpy((char *)code + slot * sizeof near, &near, sizeof near);
    }
    return true;
}

static SliceSize encode_slots(const Encoding *how, const SliceSource *s, Slice *slice,
                              Scalar *restrict value, Index *restrict code)
{
    const Numbering columns = how->columns;
    const Offset slots = s->longest;
    for (Index r = 0; r < LANES; r++) {
        const Index *row_column = how->a.column + s->begin[r];
        const Scalar *row_value = how->a.value + s->begin[r];
        Offset slot = 0;
        for (; slot < s->length[r]; slot++) {
            code[slot * LANES + r] = numbering_position(columns, row_column[slot]);
            value[slot * LANES + r] = row_value[slot];
        }
        for (; slot < slots; slot++) {
            code[slot * LANES + r] = PADDING;
            value[slot * LANES + r] = 0;
        }
    }
    Extent extent = {INDEX_MAX, 0};
    const SliceKind kind = encode_runs(slots, code, &extent)   ? SLICE_RUN
                           : encode_near(slots, code, &extent) ? SLICE_NEAR
                                                               : SLICE_FAR;
    static const Offset codes_a_slot[] = {
        [SLICE_RUN] = 1, [SLICE_NEAR] = sizeof(NearSlot) / sizeof(Index), [SLICE_FAR] = LANES};
    const bool looks_back = (Offset)s->row - extent.least > (Offset)extent.most - s->row;
    slice->shape = (uint32_t)slots * SLICE_KINDS + kind;
    slice->farthest = looks_back ? extent.least : extent.most;
    return (SliceSize){slots, divide_up(slots * codes_a_slot[kind], CODE_UNIT)};
}

SliceSize encode_slice(const Encoding *how, const SliceSource *s, Slice *slice,
                       Scalar *restrict value, Index *restrict code)
{
    *slice = (Slice){.row = s->row};
    if (how->sequential || s->longest > most_slots(s))
        return encode_rows(how, s, slice, value, code);
    return encode_slots(how, s, slice, value, code);
}
