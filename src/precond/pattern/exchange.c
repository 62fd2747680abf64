#include "precond/pattern/exchange.h"

#include "kernel/vector.h"
#include "precond/pattern/blocks.h"

/* A row keeps its place unless its pivot is less than this share of the best. */
static const double THRESHOLD = 0.01;

typedef struct {
    const Csr *a;
    Index size;
    Scalar *dense; /* a block for each member */
    Index *row_from;
    atomic_bool exchanged;
} Search;

/* Each row is scaled to a largest entry of 1, so that the units of the equations do not count. */
static void load_block(const Csr *a, Index first, Index length, Scalar *d)
{
    for (Index r = 0; r < length; r++, d += length) {
        double largest = 0;
        for (Index c = 0; c < length; c++) {
            d[c] = csr_at(a, first + r, first + c);
            largest = fmax(largest, scalar_abs(d[c]));
        }
        for (Index c = 0; c < length && largest > 0; c++)
            d[c] /= largest;
    }
}

/* Gaussian elimination on the rows d + length * order[r]. Gives whether it changed the order. */
static bool order_block(Index length, Scalar *d, Index *order)
{
    bool changed = false;
    for (Index k = 0; k < length; k++) {
        const Scalar *column = d + k;
        Index best = k;
        for (Index r = k + 1; r < length; r++)
            if (scalar_abs(column[order[r] * length]) > scalar_abs(column[order[best] * length]))
                best = r;
        const Index own = order[k];
        if (scalar_abs(column[own * length]) <
            THRESHOLD * scalar_abs(column[order[best] * length])) {
            order[k] = order[best];
            order[best] = own;
            changed = true;
        }
        const Scalar *pivot_row = d + order[k] * length;
        for (Index r = k + 1; r < length && pivot_row[k] != 0; r++) {
            Scalar *row = d + order[r] * length;
            const Scalar multiplier = row[k] / pivot_row[k];
            for (Index c = k + 1; c < length; c++)
                row[c] -= multiplier * pivot_row[c];
        }
    }
    return changed;
}

static void search_piece(void *context, Piece piece)
{
    Search *job = context;
    Scalar *dense = job->dense + (Offset)piece.member * job->size * job->size;
    for (Offset block = piece.begin; block < piece.end; block++) {
        const Index first = (Index)(block * job->size);
        const Index length = block_length(job->a->rows, job->size, first);
        Index *order = job->row_from + first;
        for (Index r = 0; r < length; r++)
            order[r] = r;
        load_block(job->a, first, length, dense);
        if (order_block(length, dense, order))
            job->exchanged = true;
        for (Index r = 0; r < length; r++)
            order[r] += first;
    }
}

/* M = Q' M_inner, with the exchanges Q as a part of the left half. */
typedef struct {
    Index n;
    Operator inner;
    Index *inward, *outward;
    Scalar *between;
} Exchanged;

static void apply_exchanged(void *state, Application how, const Scalar *r, Scalar *z)
{
    const Exchanged *m = state;
    if (how & APPLY_RIGHT) {
        operator_apply(m->inner, how, r, z);
    } else if (how & APPLY_ADJOINT) {
        operator_apply(m->inner, how, r, m->between);
        vector_gather(m->n, m->outward, m->between, z);
    } else {
        vector_gather(m->n, m->inward, r, m->between);
        operator_apply(m->inner, how, m->between, z);
    }
}

static Status wrap(Pool *pool, Index n, const Index *row_from, Precond *m)
{
    Exchanged *state;
    TRY(ALLOCATE(pool, state, 1));
    *state = (Exchanged){n, .inner = m->inverse};
    TRY(ALLOCATE(pool, state->between, n));
    TRY(ALLOCATE(pool, state->inward, n));
    for (Index k = 0; k < n; k++)
        state->inward[k] =
            numbering_position(m->numbering, row_from[numbering_row(m->numbering, k)]);
    *m = (Precond){{apply_exchanged, state},
                   .numbering = m->numbering,
                   .entries = m->entries,
                   .spec = m->spec};
    return permutation_invert(pool, n, state->inward, &state->outward);
}

Status setup_with_exchanges(const PrecondInput *in, Index size, BlockSetup *setup,
                            const void *context, Precond *m)
{
    enum { ROWS_PER_PIECE = 2048 };
    const Index n = in->a->rows;
    Search job = {in->a, .size = size};
    TRY(ALLOCATE(in->pool, job.row_from, n));
    TRY(ALLOCATE(in->pool, job.dense, (Offset)team_size() * size * size));
    parallel_for(divide_up(n, size), divide_up(ROWS_PER_PIECE, size), search_piece, &job);
    pool_release(job.dense);
    if (job.exchanged) {
        Csr *exchanged;
        PrecondInput inner = *in;
        TRY(ALLOCATE(in->pool, exchanged, 1));
        TRY(csr_select(in->pool, in->a, n, job.row_from, n, NULL, exchanged));
        inner.a = exchanged;
        inner.symmetry = (Symmetry){0};
        TRY(setup(&inner, context, m));
        TRY(wrap(in->pool, n, job.row_from, m));
    } else {
        TRY(setup(in, context, m));
    }
    pool_release(job.row_from);
    return OK;
}
