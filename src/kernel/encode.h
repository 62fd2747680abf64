/* Writes one slice of a Layout from the rows of a Csr. */
#ifndef ITSOLVE_KERNEL_ENCODE_H
#define ITSOLVE_KERNEL_ENCODE_H

#include "kernel/slices.h"

#define encode_slice PER_FIELD(encode_slice)

/* The entries that a slice takes: length[r] from position begin[r], for each of its rows. */
typedef struct {
    Index row, rows;
    Offset begin[LANES];
    Index length[LANES];
    Index longest;
    Offset entries;
} SliceSource;

typedef struct {
    Csr a;
    Numbering columns;
    Direction direction;
    bool sequential; /* the rows of a slice may depend on each other */
} Encoding;

/* What a slice has written, in units of LANES values and of CODE_UNIT indices. */
typedef struct {
    Offset values, codes;
} SliceSize;

/* Slots pay while a third of their lanes work. */
static inline Offset most_slots(const SliceSource *s)
{
    return MIN(3 * s->entries / LANES, MAX_SLOTS);
}

/* The room that a slice needs while it is written, or any part of it would. */
static inline SliceSize slice_bound(const SliceSource *s)
{
    const Offset values = MIN(s->longest, 3 * s->entries / LANES + 1);
    return (SliceSize){values, (values + 1) * (LANES / CODE_UNIT)};
}

/* Sets all of *slice but for where its values and codes are. */
SliceSize encode_slice(const Encoding *how, const SliceSource *s, Slice *slice,
                       Scalar *restrict value, Index *restrict code);

#endif
