/* The red-black reduced system. With the diagonal D = A_rr, and the rows and columns of the black
 * unknowns in their own order,
 *
 *     Q = [-A_br D^-1, I];    E = [-D^-1 A_rb; I];    S = Q A E;    c = Q r;    x = E y + D^-1 r_r
 *
 * The residual of S is that of the black equations, and the red ones hold exactly. */
#include "kernel/layout.h"
#include "kernel/vector.h"
#include "sparse/rows.h"
#include "transform/order/colour.h"
#include "transform/stage.h"

typedef struct {
    Index n, blacks;
    Index *black_row;
    Scalar *inverse; /* D^-1 in the red rows, 0 in the black */
    const Layout *q, *e;
} Reduced;

typedef struct {
    const Csr *a;
    Symmetry symmetry;
    Index *column_length;
    bool *red;
    Index *black_number;
    Reduced *reduced;
    Csr e, s;
} Builder;

/* A row stays black if its diagonal is too small to divide by, or if it alone would fill more
 * entries than A has. */
static void find_candidates(void *context, Piece piece)
{
    const Builder *b = context;
    const Csr *a = b->a;
    for (Index i = (Index)piece.begin; i < piece.end; i++) {
        const double diagonal = scalar_abs(csr_at(a, i, i));
        double largest = 0;
        for (Offset k = a->start[i]; k < a->start[i + 1]; k++)
            largest = fmax(largest, scalar_abs(a->value[k]));
        const Offset fill = (a->start[i + 1] - a->start[i] - 1) * (b->column_length[i] - 1);
        b->red[i] =
            diagonal >= DBL_MIN && diagonal > sqrt(DBL_EPSILON) * largest && fill <= csr_entries(a);
    }
}

/* If all unknowns are red, the last is kept, so that there is a system to solve. */
static Status colour(Pool *pool, Pool *scratch, Builder *b)
{
    const Csr *a = b->a;
    Reduced *m = b->reduced;
    TRY(ALLOCATE_ZEROED(scratch, b->column_length, m->n));
    TRY(ALLOCATE(scratch, b->red, m->n));
    TRY(ALLOCATE(scratch, b->black_number, m->n));
    TRY(ALLOCATE(pool, m->black_row, m->n));
    TRY(ALLOCATE(pool, m->inverse, m->n));
    for (Offset k = 0; k < csr_entries(a); k++)
        b->column_length[a->column[k]]++;
    parallel_for(m->n, csr_grain(a), find_candidates, b);
    colour_red(a, b->red);
    for (Index i = 0; i < m->n; i++) {
        b->red[i] &= m->blacks > 0 || i + 1 < m->n;
        b->black_number[i] = m->blacks;
        m->inverse[i] = b->red[i] ? 1 / csr_at(a, i, i) : 0;
        if (!b->red[i])
            m->black_row[m->blacks++] = i;
    }
    return OK;
}

static void list_e(const void *context, Index i, RowSum *row, RowSum *spare)
{
    (void)spare;
    const Builder *b = context;
    const Csr *a = b->a;
    if (!b->red[i])
        row_add(row, b->black_number[i], 1);
    for (Offset k = a->start[i]; b->red[i] && k < a->start[i + 1]; k++)
        if (a->column[k] != i)
            row_add(row, b->black_number[a->column[k]], -b->reduced->inverse[i] * a->value[k]);
}

static void list_q(const void *context, Index black, RowSum *row, RowSum *spare)
{
    (void)spare;
    const Builder *b = context;
    const Csr *a = b->a;
    const Index i = b->reduced->black_row[black];
    row_add(row, i, 1);
    for (Offset k = a->start[i]; k < a->start[i + 1]; k++)
        if (b->red[a->column[k]])
            row_add(row, a->column[k], -a->value[k] * b->reduced->inverse[a->column[k]]);
}

/* The red rows of A E are zero, so S is its black rows. */
static void list_s(const void *context, Index black, RowSum *row, RowSum *spare)
{
    (void)spare;
    const Builder *b = context;
    const Csr *a = b->a;
    const Index i = b->reduced->black_row[black];
    for (Offset k = a->start[i]; k < a->start[i + 1]; k++)
        row_add_multiple(row, a->value[k], &b->e, a->column[k]);
}

/* The two halves of S round differently. The lower one stands for both. */
static void mirror_piece(void *context, Piece piece)
{
    const Builder *b = context;
    const Csr *s = &b->s;
    for (Index i = (Index)piece.begin; i < piece.end; i++) {
        for (Offset k = csr_lower_bound(s, i, i); k < s->start[i + 1]; k++) {
            const Scalar mirrored = csr_at(s, s->column[k], i);
            if (!b->symmetry.hermitian)
                s->value[k] = mirrored;
            else
                s->value[k] = s->column[k] == i ? scalar_real(mirrored) : scalar_conj(mirrored);
        }
    }
}

static void reduce_down(const void *state, const Scalar *r, Scalar *c)
{
    layout_multiply(((const Reduced *)state)->q, r, c);
}

static void reduce_up(const void *state, const Scalar *r, const Scalar *y, Scalar *x)
{
    const Reduced *m = state;
    vector_multiply(m->n, m->inverse, r, x);
    layout_pass(m->e, (Pass){.x = y, .out = x, .keep = x});
}

static void reduce_carry(const void *state, const Scalar *x, Scalar *y)
{
    const Reduced *m = state;
    vector_gather(m->blacks, m->black_row, x, y);
}

Status stage_reduce(Pool *pool, const Stage *before, Stage *stage)
{
    const Numbering natural = {0};
    const Index n = before->a.rows;
    const Offset terms = csr_entries(&before->a);
    Builder b = {&before->a, .symmetry = before->symmetry};
    Pool *scratch;
    Csr q;
    TRY(ALLOCATE(pool, b.reduced, 1));
    Reduced *m = b.reduced;
    *m = (Reduced){.n = n};
    TRY(pool_create(pool, &scratch));
    TRY(colour(pool, scratch, &b));
    TRY(csr_from_rows(scratch, (RowRecipe){n, m->blacks, list_e, &b, .terms = terms}, &b.e));
    TRY(csr_from_rows(scratch, (RowRecipe){m->blacks, n, list_q, &b, .terms = terms}, &q));
    TRY(csr_from_rows(pool, (RowRecipe){m->blacks, m->blacks, list_s, &b, .terms = 2 * terms},
                      &b.s));
    if (b.symmetry.symmetric || b.symmetry.hermitian)
        parallel_for(m->blacks, csr_grain(&b.s), mirror_piece, &b);
    TRY(layout_build(pool, &q, natural, natural, PRECISION_DOUBLE, &m->q));
    TRY(layout_build(pool, &b.e, natural, natural, PRECISION_DOUBLE, &m->e));
    pool_free(scratch);
    *stage = (Stage){.a = b.s,
                     .symmetry = b.symmetry,
                     .norm_factor = 1,
                     .down = reduce_down,
                     .up = reduce_up,
                     .carry = reduce_carry,
                     .state = m};
    return OK;
}
