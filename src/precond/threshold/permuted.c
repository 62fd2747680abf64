/* The order of the rows costs nothing: it becomes part of the internal numbering. Swapped columns
 * cost a gather, and blocks in D a product between the two sweeps. */
#include "precond/threshold/permuted.h"

#include "kernel/vector.h"
#include "precond/factored.h"

/* M^-1 = Q U^-1 D^-1 L^-1. The left half is L^-1. Without `middle`, the sweeps include D. */
typedef struct {
    Index n;
    Operator sweeps;
    const Layout *middle, *middle_adjoint;
    const Index *swap, *swap_back; /* Q, or NULL */
    Scalar *work;
} Permuted;

static void apply_swapped(void *state, Application how, const Scalar *r, Scalar *z)
{
    const Permuted *m = state;
    if (how & APPLY_LEFT) {
        operator_apply(m->sweeps, how, r, z);
    } else if (how & APPLY_ADJOINT) {
        vector_gather(m->n, m->swap_back, r, m->work);
        operator_apply(m->sweeps, how, m->work, z);
    } else {
        operator_apply(m->sweeps, how, r, m->work);
        vector_gather(m->n, m->swap, m->work, z);
    }
}

static void apply_blocks(void *state, Application how, const Scalar *r, Scalar *z)
{
    const Permuted *m = state;
    const bool whole = !(how & (APPLY_LEFT | APPLY_RIGHT));
    if (how & APPLY_LEFT) {
        operator_apply(m->sweeps, how, r, z);
    } else if (how & APPLY_ADJOINT) {
        operator_apply(m->sweeps, APPLY_ADJOINT | APPLY_RIGHT, r, whole ? z : m->work);
        layout_multiply(m->middle_adjoint, whole ? z : m->work, whole ? m->work : z);
        if (whole)
            operator_apply(m->sweeps, APPLY_ADJOINT | APPLY_LEFT, m->work, z);
    } else {
        if (whole)
            operator_apply(m->sweeps, APPLY_LEFT, r, z);
        layout_multiply(m->middle, whole ? z : r, m->work);
        operator_apply(m->sweeps, APPLY_RIGHT, m->work, z);
    }
}

/* Inverts the block [x0 x1; x2 x3], or its absolute value. A Hermitian B of order 2 has
 * |B| = (B^2 + |det B| I) / sqrt(trace B^2 + 2 |det B|), with determinant |det B|. */
static void invert_block(bool definite, Scalar x[4])
{
    const double unit = scalar_abs(x[1]);
    Scalar a = x[0] / unit, b = x[1] / unit, c = x[2] / unit, d = x[3] / unit;
    Scalar divisor = a * d - b * c;
    if (definite) {
        const double determinant = scalar_abs(divisor);
        b *= a + d;
        c *= a + d;
        a = a * a + 1 + determinant;
        d = d * d + 1 + determinant;
        divisor = determinant * sqrt(scalar_real(a + d));
    }
    divisor *= unit;
    x[0] = d / divisor;
    x[1] = -b / divisor;
    x[2] = -c / divisor;
    x[3] = a / divisor;
}

static Status invert_pivots(Pool *pool, const Crout *c, bool definite, Csr *inverse)
{
    TRY(csr_begin(pool, c->n, c->n, SCALAR_FIELD, inverse));
    for (Index p = 0; p < c->n; p++)
        inverse->start[p + 1] = c->partner[p] == p ? 1 : 2;
    TRY(csr_reserve(pool, inverse, true));
    for (Index p = 0; p < c->n; p = c->partner[p] + 1) {
        const Index q = c->partner[p];
        Index *column = inverse->column + inverse->start[p];
        Scalar *x = inverse->value + inverse->start[p];
        column[0] = p;
        if (p == q) {
            x[0] = 1 / (definite ? scalar_abs(c->pivot[p]) : c->pivot[p]);
            continue;
        }
        column[2] = p;
        column[1] = column[3] = q;
        x[0] = c->pivot[p];
        x[1] = c->beside[p];
        x[2] = c->beside[q];
        x[3] = c->pivot[q];
        invert_block(definite, x);
    }
    return OK;
}

static Status lay_out_middle(const PrecondInput *in, Pool *scratch, const Csr *inverse,
                             Numbering numbering, Permuted *state)
{
    TRY(layout_build(in->pool, inverse, numbering, numbering, PRECISION_DOUBLE, &state->middle));
    if (!in->adjoint)
        return OK;
    Csr adjoint;
    TRY(csr_transpose(scratch, inverse, true, &adjoint));
    return layout_build(in->pool, &adjoint, numbering, numbering, PRECISION_DOUBLE,
                        &state->middle_adjoint);
}

/* What outlives the elimination, until the factors are laid out. */
typedef struct {
    Csr f, inverse; /* the second only where D stands apart */
    Scalar *pivot;
    Index *row_at, *column_step; /* NULL if no row, or no column, has moved */
} Collected;

static Status copy_unless_identity(Pool *pool, Index n, const Index *map, Index **copy)
{
    Index fixed = 0;
    while (fixed < n && map[fixed] == fixed)
        fixed++;
    if (fixed == n)
        return OK;
    TRY(ALLOCATE(pool, *copy, n));
    for (Index k = 0; k < n; k++)
        (*copy)[k] = map[k];
    return OK;
}

static Status collect(Pool *pool, const Crout *c, bool definite, Collected *found)
{
    bool apart = false;
    for (Index p = 0; p < c->n; p++)
        apart |= c->partner[p] != p || (definite && scalar_real(c->pivot[p]) < 0);
    *found = (Collected){0};
    TRY(crout_collect(pool, c, !apart, &found->f));
    if (apart)
        TRY(invert_pivots(pool, c, definite, &found->inverse));
    TRY(ALLOCATE(pool, found->pivot, c->n));
    for (Index p = 0; p < c->n; p++)
        found->pivot[p] = apart ? 1 : c->pivot[p];
    if (c->mirror == MIRROR_NONE)
        return copy_unless_identity(pool, c->n, c->upper->step_of, &found->column_step);
    return copy_unless_identity(pool, c->n, c->lower->index_at, &found->row_at);
}

static Status swap_columns(Pool *pool, const Index *column_step, Numbering numbering, Permuted *m)
{
    Index *swap, *swap_back;
    TRY(ALLOCATE(pool, swap, m->n));
    for (Index k = 0; k < m->n; k++)
        swap[k] = numbering_position(numbering, column_step[numbering_row(numbering, k)]);
    TRY(permutation_invert(pool, m->n, swap, &swap_back));
    m->swap = swap;
    m->swap_back = swap_back;
    return OK;
}

static Status renumber_rows(Pool *pool, Index n, const Index *row_at_step, Numbering *numbering)
{
    Index *row_at, *position;
    TRY(ALLOCATE(pool, row_at, n));
    for (Index k = 0; k < n; k++)
        row_at[k] = row_at_step[numbering_row(*numbering, k)];
    TRY(permutation_invert(pool, n, row_at, &position));
    *numbering = (Numbering){row_at, position};
    return OK;
}

Status permuted_setup(const PrecondInput *in, const Crout *c, bool definite, Precond *m)
{
    Pool *scratch;
    Collected found;
    TRY(pool_create(in->pool, &scratch));
    TRY(collect(scratch, c, definite, &found));
    pool_free(c->pool);

    const bool apart = found.inverse.start != NULL;
    PrecondInput sweeps = *in;
    sweeps.halves |= apart;
    TRY(factored_setup(&sweeps, (Factors){&found.f, found.pivot, .triangles = TRIANGLE_BOTH}, m));
    if (apart || found.column_step) {
        Permuted *state;
        TRY(ALLOCATE(in->pool, state, 1));
        *state = (Permuted){c->n, .sweeps = m->inverse};
        TRY(ALLOCATE(in->pool, state->work, c->n));
        TRY(apart ? lay_out_middle(in, scratch, &found.inverse, m->numbering, state)
                  : swap_columns(in->pool, found.column_step, m->numbering, state));
        m->inverse = (Operator){apart ? apply_blocks : apply_swapped, state};
        m->entries += apart ? csr_entries(&found.inverse) - c->n : 0;
    }
    if (found.row_at)
        TRY(renumber_rows(in->pool, c->n, found.row_at, &m->numbering));
    pool_free(scratch);
    return OK;
}
