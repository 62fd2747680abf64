/* The inside of a Layout. Rows are stored in slices of up to eight. A slot holds the k-th entry of
 * each row of its slice, so one SIMD operation serves eight rows. Short rows are padded with zeros,
 * at a column that another row of the slot uses. */
#ifndef ITSOLVE_KERNEL_SLICES_H
#define ITSOLVE_KERNEL_SLICES_H

#include "kernel/layout.h"

/* How a slice writes its columns, from the cheapest to the most general. */
typedef enum {
    SLICE_RUN,  /* an Index a slot: its eight columns are consecutive */
    SLICE_NEAR, /* a NearSlot a slot */
    SLICE_FAR,  /* eight Index a slot */
    SLICE_ROWS, /* no slots: row after row, its length and then its columns. For rows of very
                   different lengths, and rows that depend on each other in a sweep */
} SliceKind;

typedef struct {
    Index base;
    uint16_t offset[LANES];
} NearSlot;

enum { SLICE_KINDS = 4, CODE_UNIT = 4, MAX_SLOTS = 1 << 29, SLICES_AHEAD = 24 };

typedef struct {
    Index row;         /* the first; the next slice's row ends it */
    uint32_t shape;    /* slots * SLICE_KINDS + kind */
    uint32_t value_at; /* in units of LANES values */
    uint32_t code_at;  /* in units of CODE_UNIT indices */
    Index farthest;    /* the column farthest from `row`, which the cache is least likely to hold */
} Slice;

struct Layout {
    Index rows, slices;
    Offset entries;
    Offset bytes;
    Direction direction; /* in which the slices lie in memory, and are taken */
    Slice *slice;        /* with SLICES_AHEAD empty ones before and after */
    bool single;
    void *value; /* of Scalar, or of SingleScalar */
    Index *code;
};

#endif
