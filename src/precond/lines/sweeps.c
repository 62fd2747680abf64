#include "precond/lines/sweeps.h"

#include "kernel/each_row.h"
#include "kernel/vector.h"
#include "kernel/work.h"
#include "precond/pattern/blocks.h"

/* Blocks that run at the same time cannot share their workspace. */
static bool is_threaded(const Sweeps *k)
{
    return k->schedule->chunks > 1;
}

Status sweeps_begin(Pool *pool, const Csr *a, Index size, bool lower, bool upper, Sweeps *k)
{
    Csr graph;
    *k = (Sweeps){.rows = a->rows, .size = size};
    if (lower)
        TRY(blocks_select(pool, a, size, (BlockWeights){.lower = 1}, &k->lower));
    if (upper)
        TRY(blocks_select(pool, a, size, (BlockWeights){.upper = 1}, &k->upper));
    TRY(blocks_graph(pool, a, size, &graph));
    TRY(schedule_build(pool, &graph, &k->schedule));
    csr_release(&graph);
    return ALLOCATE(pool, k->work, is_threaded(k) ? a->rows : size);
}

/* A sweep with the couplings C, on vectors that begin at row `origin`. */
typedef struct {
    const Sweeps *k;
    const Csr *c;
    Index origin;
    const Scalar *r;
    Scalar *z;
} Sweep;

static void solve_block(const Sweeps *k, Index first, Scalar *x);

/* z = G^-1 (r - C z) */
static void substitute(void *context, Index block)
{
    const Sweep s = *(const Sweep *)context;
    const Index first = block * s.k->size, end = first + block_length(s.k->rows, s.k->size, first);
    for (Index i = first; i < end; i++)
        s.z[i - s.origin] = s.r[i - s.origin] - (s.c ? coupling_times(s.c, i, s.z, s.origin) : 0);
    solve_block(s.k, first, s.z + (first - s.origin));
}

/* z -= G^-1 C z */
static void substitute_unit(void *context, Index block)
{
    const Sweep s = *(const Sweep *)context;
    const Index first = block * s.k->size, length = block_length(s.k->rows, s.k->size, first);
    Scalar *t = s.k->work + (is_threaded(s.k) ? first : 0);
    for (Index i = 0; i < length; i++)
        t[i] = coupling_times(s.c, first + i, s.z, s.origin);
    solve_block(s.k, first, t);
    for (Index i = 0, at = first - s.origin; i < length; i++)
        s.z[at + i] -= t[i];
}

static void solve_block(const Sweeps *k, Index first, Scalar *x)
{
    const Index length = block_length(k->rows, k->size, first);
    const Sweeps *inner = k->inner;
    if (inner) {
        const Index low = first / inner->size, high = low + length / inner->size;
        for (Index block = low; block < high; block++)
            substitute(&(Sweep){inner, &inner->lower, first, x, x}, block);
        for (Index block = high - 2; block >= low; block--)
            substitute_unit(&(Sweep){inner, &inner->upper, first, x, x}, block);
    } else if (k->band.value) {
        band_solve(&k->band, first, length, x);
    } else {
        lines_solve(&k->lines, first, length, x);
    }
}

void sweeps_solve_row_sums(const Sweeps *k, Index first, Scalar *w)
{
    for (Index i = first; i < first + block_length(k->rows, k->size, first); i++) {
        w[i] = 0;
        for (Offset l = k->upper.start[i]; l < k->upper.start[i + 1]; l++)
            w[i] += k->upper.value[l];
    }
    solve_block(k, first, w + first);
}

Status sweeps_adjoint(Pool *pool, const Sweeps *k, Sweeps *adjoint)
{
    *adjoint =
        (Sweeps){k->rows, k->size, .schedule = k->schedule, .work = k->work, .band = k->band};
    adjoint->band.adjoint = !k->band.adjoint;
    if (k->lower.start)
        TRY(csr_transpose(pool, &k->lower, true, &adjoint->upper));
    if (k->upper.start)
        TRY(csr_transpose(pool, &k->upper, true, &adjoint->lower));
    if (k->lines.lower)
        return lines_adjoint(pool, k->rows, &k->lines, &adjoint->lines);
    if (!k->inner)
        return OK;
    Sweeps *inner;
    TRY(ALLOCATE(pool, inner, 1));
    adjoint->inner = inner;
    return sweeps_adjoint(pool, k->inner, inner);
}

static Offset coupling_entries(const Sweeps *k)
{
    return (k->lower.start ? csr_entries(&k->lower) : 0) +
           (k->upper.start ? csr_entries(&k->upper) : 0);
}

/* What G stores, with `repeats` 1; its multiplications in a solve, with 2. */
static Offset block_entries(const Sweeps *k, int repeats)
{
    if (k->inner)
        return coupling_entries(k->inner) + repeats * block_entries(k->inner, repeats);
    if (k->band.value)
        return k->rows * band_row_length(&k->band);
    return 3 * (Offset)k->rows - 2 * divide_up(k->rows, k->size);
}

static void sweep(const Sweeps *k, const Csr *c, EachRowTask *task, const Scalar *r, Scalar *z)
{
    const Direction direction = c == &k->upper ? BACKWARD : FORWARD;
    work_add((c->start ? csr_entries(c) : 0) + block_entries(k, 2));
    schedule_each_row(k->schedule, direction, task, &(Sweep){k, c->start ? c : NULL, 0, r, z});
}

typedef struct {
    double gain;
    Sweeps plain, adjoint;
} Swept;

static void apply_swept(void *state, Application how, const Scalar *r, Scalar *z)
{
    const Swept *m = state;
    const Sweeps *k = how & APPLY_ADJOINT ? &m->adjoint : &m->plain;
    if (how == APPLY_RIGHT)
        vector_copy(k->rows, r, z);
    else
        sweep(k, k->lower.start || !k->upper.start ? &k->lower : &k->upper, substitute, r, z);
    if (how == APPLY_LEFT)
        return;
    if (k->lower.start && k->upper.start)
        sweep(k, &k->upper, substitute_unit, z, z);
    if (m->gain != 1)
        vector_scale(k->rows, m->gain, z, z);
}

Status sweeps_setup(const PrecondInput *in, const Sweeps *k, double gain, Precond *m)
{
    if (in->adjoint && in->halves)
        return fail(FAIL_METHOD,
                    "%s cannot apply the conjugate transposes of its halves; use --side right",
                    m->spec.method->name);
    Swept *state;
    TRY(ALLOCATE(in->pool, state, 1));
    *state = (Swept){gain, .plain = *k};
    if (in->adjoint)
        TRY(sweeps_adjoint(in->pool, k, &state->adjoint));
    m->inverse = (Operator){apply_swept, state};
    m->entries = coupling_entries(k) + block_entries(k, 1);
    return OK;
}
