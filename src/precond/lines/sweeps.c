#include "precond/lines/sweeps.h"

#include "kernel/vector.h"
#include "kernel/work.h"
#include "precond/pattern/blocks.h"

/* Blocks that run at the same time cannot share their workspace. */
static bool is_threaded(const Sweeps *k)
{
    return k->pipeline.runs > 1;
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
    TRY(pipeline_build(pool, &graph, size, &k->pipeline));
    csr_release(&graph);
    return ALLOCATE(pool, k->work, is_threaded(k) ? a->rows : size);
}

typedef enum {
    SOLVE,  /* z = G^-1 (r - C z) */
    CORRECT /* z -= G^-1 C z */
} SweepKind;

/* The vectors begin at row `origin`. */
typedef struct {
    SweepKind kind;
    const Sweeps *k;
    const Csr *c; /* may be all zero */
    Index origin;
    const Scalar *r;
    Scalar *z;
} Sweep;

static inline Scalar remainder_at(const Sweep *s, Index i)
{
    const Scalar r = s->kind == SOLVE ? s->r[i - s->origin] : 0;
    return s->c->start ? r - coupling_times(s->c, i, s->z, s->origin) : r;
}

/* Each step of the two recurrences waits for the last, so the rest of the work goes inside them. */
static void substitute_line(Sweep s, Index first, Index length, Scalar *t)
{
    const Lines *g = &s.k->lines;
    const Scalar *lower = g->lower + first, *upper = g->upper + first;
    const Scalar *inverse_pivot = g->inverse_pivot + first;
    Scalar *z = s.z + (first - s.origin), latest = 0;
    for (Index i = 0; i < length; i++)
        t[i] = latest = remainder_at(&s, first + i) - lower[i] * latest;
    latest = 0;
    for (Index i = length - 1; i >= 0; i--) {
        latest = inverse_pivot[i] * t[i] - upper[i] * latest;
        z[i] = s.kind == SOLVE ? latest : z[i] + latest;
    }
}

static void substitute(void *context, Index block);

/* x = K^-1 x, on rows that K does not couple to others. */
static void solve_range(const Sweeps *k, Index first, Index length, Scalar *x)
{
    const Index low = first / k->size, high = low + length / k->size;
    for (Index block = low; block < high; block++)
        substitute(&(Sweep){SOLVE, k, &k->lower, first, x, x}, block);
    for (Index block = high - 2; block >= low; block--)
        substitute(&(Sweep){CORRECT, k, &k->upper, first, x, x}, block);
}

static void substitute(void *context, Index block)
{
    const Sweep s = *(const Sweep *)context;
    const Sweeps *k = s.k;
    const Index first = block * k->size, length = block_length(k->rows, k->size, first);
    Scalar *z = s.z + (first - s.origin);
    Scalar *t = s.kind == SOLVE ? z : k->work + (is_threaded(k) ? first : 0);
    if (k->lines.lower) {
        substitute_line(s, first, length, t);
        return;
    }
    for (Index i = 0; i < length; i++)
        t[i] = remainder_at(&s, first + i);
    if (k->inner)
        solve_range(k->inner, first, length, t);
    else
        band_solve(&k->band, first, length, t);
    for (Index i = 0; s.kind == CORRECT && i < length; i++)
        z[i] += t[i];
}

void sweeps_solve_row_sums(const Sweeps *k, Index first, Scalar *w)
{
    for (Index i = first; i < first + block_length(k->rows, k->size, first); i++) {
        w[i] = 0;
        for (Offset l = k->upper.start[i]; l < k->upper.start[i + 1]; l++)
            w[i] += k->upper.value[l];
    }
    substitute(&(Sweep){SOLVE, k, &(Csr){0}, 0, w, w}, first / k->size);
}

Status sweeps_adjoint(Pool *pool, const Sweeps *k, Sweeps *adjoint)
{
    *adjoint =
        (Sweeps){k->rows, k->size, .pipeline = k->pipeline, .work = k->work, .band = k->band};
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

static void sweep(SweepKind kind, const Sweeps *k, const Csr *c, const Scalar *r, Scalar *z)
{
    const Direction direction = c == &k->upper ? BACKWARD : FORWARD;
    work_add((c->start ? csr_entries(c) : 0) + block_entries(k, 2));
    pipeline_run(&k->pipeline, direction, substitute, &(Sweep){kind, k, c, 0, r, z});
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
        sweep(SOLVE, k, k->lower.start || !k->upper.start ? &k->lower : &k->upper, r, z);
    if (how == APPLY_LEFT)
        return;
    if (k->lower.start && k->upper.start)
        sweep(CORRECT, k, &k->upper, z, z);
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
