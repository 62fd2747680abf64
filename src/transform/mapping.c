#include "base/team.h"
#include "kernel/vector.h"
#include "transform/stage.h"

enum { GRAIN = 4096 };

typedef struct {
    Index rows, columns;
    Mapping mapping;
    const Index *column_to;
    Csr mapped;
} Mapped;

/* v_k *= scale[from[k]] */
typedef struct {
    const double *scale;
    const Index *from;
    Scalar *v;
} Scaling;

static void scale_piece(void *context, Piece piece)
{
    const Scaling s = *(const Scaling *)context;
    for (Offset k = piece.begin; k < piece.end; k++)
        s.v[k] *= s.scale[s.from ? s.from[k] : k];
}

static void map_down(const void *state, const Scalar *r, Scalar *c)
{
    const Mapped *m = state;
    const Mapping *map = &m->mapping;
    vector_gather(m->rows, map->row_from, r, c);
    if (map->row_scale)
        parallel_for(m->rows, GRAIN, scale_piece, &(Scaling){map->row_scale, map->row_from, c});
}

static void map_up(const void *state, const Scalar *r, const Scalar *y, Scalar *x)
{
    (void)r;
    const Mapped *m = state;
    vector_gather(m->columns, m->column_to, y, x);
    if (m->mapping.column_scale)
        parallel_for(m->columns, GRAIN, scale_piece, &(Scaling){m->mapping.column_scale, NULL, x});
}

static double scale_at(const double *scale, const Index *from, Offset k)
{
    return scale ? scale[from ? from[k] : k] : 1;
}

static void map_carry(const void *state, const Scalar *x, Scalar *y)
{
    const Mapped *m = state;
    vector_gather(m->columns, m->mapping.column_from, x, y);
    for (Index l = 0; l < m->columns; l++)
        y[l] /= scale_at(m->mapping.column_scale, m->mapping.column_from, l);
}

static void scale_entries(void *context, Piece piece)
{
    const Mapped *m = context;
    const Mapping map = m->mapping;
    const Csr a = m->mapped;
    for (Offset i = piece.begin; i < piece.end; i++) {
        const double row = scale_at(map.row_scale, map.row_from, i);
        for (Offset k = a.start[i]; k < a.start[i + 1]; k++) {
            const double column = scale_at(map.column_scale, map.column_from, a.column[k]);
            /* In this order the two halves of a symmetric matrix round alike. */
            a.value[k] = a.value[k] * MAX(row, column) * MIN(row, column);
        }
    }
}

/* The one value of all the row scales, or 0. */
static double common_scale(Index n, const double *scale)
{
    for (Index i = 1; scale && i < n; i++)
        if (scale[i] != scale[0])
            return 0;
    return scale && n > 0 ? scale[0] : 1;
}

Status stage_map(Pool *pool, const Stage *before, Mapping mapping, Stage *stage)
{
    const Csr *a = &before->a;
    Mapped *m;
    Index *column_to = NULL;
    TRY(ALLOCATE(pool, m, 1));
    if (mapping.column_from)
        TRY(permutation_invert(pool, a->columns, mapping.column_from, &column_to));
    *m = (Mapped){a->rows, a->columns, mapping, .column_to = column_to};
    TRY(csr_select(pool, a, a->rows, mapping.row_from, a->columns, column_to, &m->mapped));
    if (mapping.row_scale || mapping.column_scale)
        parallel_for(a->rows, csr_grain(a), scale_entries, m);

    const double common = common_scale(a->rows, mapping.row_scale);
    *stage =
        (Stage){.a = m->mapped, .down = map_down, .up = map_up, .state = m, .carry = map_carry};
    stage->norm_factor = common == 0 ? 0 : 1 / common;
    if (mapping.row_from == mapping.column_from && mapping.row_scale == mapping.column_scale)
        stage->symmetry = before->symmetry;
    if (!mapping.row_from && !mapping.column_from)
        stage->grid = before->grid;
    return OK;
}

Status stage_renumber(Pool *pool, const Stage *before, Numbering numbering, Stage *stage)
{
    Mapped *m;
    TRY(ALLOCATE(pool, m, 1));
    *m = (Mapped){before->a.rows,
                  before->a.columns,
                  {.row_from = numbering.row_at},
                  .column_to = numbering.position};
    *stage = (Stage){.a = {.rows = m->rows, .columns = m->columns},
                     .symmetry = before->symmetry,
                     .norm_factor = 1,
                     .down = map_down,
                     .up = map_up,
                     .state = m};
    return OK;
}
