/* From the files that a command names to a System. */
#ifndef ITSOLVE_IO_LOAD_H
#define ITSOLVE_IO_LOAD_H

#include "base/notes.h"
#include "io/triplets.h"
#include "sparse/system.h"

/* A path of "-" is standard input. All but `matrix` may be NULL. */
typedef struct {
    const char *matrix;
    const char *rhs; /* without it: the one inside the file, else A*1 with `exact` all ones */
    const char *exact;
    const char *x0;  /* also "zero", "random" or "random:SEED": uniform in [-1, 1) */
    bool rhs_beside; /* without `rhs`, take NAME_b.mtx beside NAME.mtx if it is there */
    bool zero_based;
    Grid grid;
    int threads;
    /* Called now and then, on the calling thread, during a long read. `total` is 0 if unknown. */
    void (*progress)(void *context, const char *path, int64_t bytes, int64_t total);
    void *progress_context;
} Inputs;

/* If any file is complex, the whole system becomes so. A bad file is FAIL_INPUT, with the message
 * "FILE:LINE: cause". */
Status system_load(Pool *pool, const Inputs *inputs, Notes *notes, System *system);

/* The matrix alone, of any shape. */
Status matrix_load(Pool *pool, const char *path, bool zero_based, Notes *notes, Csr *a,
                   Symmetry *mirrored);

/* Vectors of `rows` entries, in any of the forms that a right-hand side may have, converted to
 * `field`. Complex numbers for a real field are refused. */
Status vectors_load(Pool *pool, const char *path, Index rows, Field field, Notes *notes, Dense *v);

/* The NAME_b.mtx, perhaps compressed, that lies beside the file `matrix`; *path is NULL if none. */
Status rhs_beside_path(Pool *pool, const char *matrix, const char **path);

typedef enum { START_ZERO, START_RANDOM, START_FILE } StartKind;

/* What Inputs.x0 asks for. Double k of a random start is random_signed(seed, k). */
Status parse_start(const char *x0, StartKind *kind, uint64_t *seed);

/* The refusals of system_load, for an engine that loads in its own way. None reads an entry. */
Status check_standard_input(const Inputs *inputs);
Status check_matrix_size(const Triplets *t);
Status check_grid(Grid grid, Index rows);
Status check_vectors_size(const Triplets *t, Index rows);

/* A solution or a start has one column for all the right-hand sides, or one for each. */
Status check_unknowns_columns(const char *path, Index columns, Index right_hand_sides);

#endif
