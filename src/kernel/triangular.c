#include "kernel/triangular.h"

#include "kernel/vector.h"

enum { GRAIN = 4096 };

static void invert_piece(void *context, Piece piece)
{
    Scalar *pivot = context;
    for (Offset i = piece.begin; i < piece.end; i++)
        pivot[i] = 1 / pivot[i];
}

Status triangular_build(Pool *pool, const Csr *f, const Scalar *pivot, const Schedule *schedule,
                        Triangles triangles, Precision precision, Triangular *k)
{
    *k = (Triangular){.schedule = schedule};
    TRY(ALLOCATE(pool, k->inverse_pivot, f->rows));
    vector_gather(f->rows, schedule->numbering.row_at, pivot, k->inverse_pivot);
    parallel_for(f->rows, GRAIN, invert_piece, k->inverse_pivot);
    if (triangles & TRIANGLE_LOWER)
        TRY(layout_build_triangle(pool, f, schedule, FORWARD, precision, &k->lower));
    if (triangles & TRIANGLE_UPPER)
        TRY(layout_build_triangle(pool, f, schedule, BACKWARD, precision, &k->upper));
    return OK;
}

/* z_i = y_i + (r_i - sum of t_ij z_j) / p_i */
static void substitute(const Triangular *k, const Layout *t, const Scalar *r, const Scalar *y,
                       Scalar *z)
{
    const Pass pass = {
        .x = z, .out = z, .subtract = true, .rhs = r, .scale = k->inverse_pivot, .keep = y};
    layout_sweep(t, k->schedule, pass);
}

void triangular_forward(const Triangular *k, const Scalar *r, Scalar *z)
{
    substitute(k, k->lower, r, NULL, z);
}

void triangular_backward(const Triangular *k, const Scalar *r, Scalar *z)
{
    substitute(k, k->upper, r, NULL, z);
}

void triangular_backward_unit(const Triangular *k, const Scalar *y, Scalar *z)
{
    substitute(k, k->upper, NULL, y, z);
}
