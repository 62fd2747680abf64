/* Each level is laid out as soon as it is known, so only two at a time are held as Csr. */
#include "precond/multilevel/hierarchy.h"

#include "base/interrupt.h"
#include "precond/multilevel/coarsest.h"
#include "precond/multilevel/survey.h"
#include "precond/splitting/diagonal.h"
#include "sparse/product.h"

enum {
    MOST_DIRECT_ROWS = 500, /* of a level at which the coarsening ends early */
    MOST_GROWTH = 2,        /* the entries of any level, over those of the finest */
    MOST_COMPLEXITY = 6,    /* the entries of all levels, likewise */
};

/* Coarsening has stalled if it keeps more than this share of the rows. */
static const double STALLED = 0.9;

/* A level before it is laid out, with the transfers between it and the one above. */
typedef struct {
    Pool *pool, *transfer_pool;
    Csr a, p, r;
    Scalar *diagonal;
    Scalar *size; /* what the diagonal would be if nothing had cancelled in the products */
} Draft;

typedef struct {
    const PrecondInput *in;
    const Spec *spec;
    Coarsener coarsener;
    Multigrid *multigrid;
    int depth;
    Offset entries[MAX_LEVELS]; /* of each A */
    Offset all_entries, stored;
    double visits; /* to the present level in one cycle */
} Builder;

/* Where a whole floating part of the domain has become one unknown, its diagonal is mere rounding.
 * Any sound value will do there, as the unknown is coupled to nothing. */
typedef struct {
    const Draft *fine, *coarse;
} Mending;

static void mend_diagonal(void *context, Piece piece)
{
    const Mending *job = context;
    const Csr r = job->coarse->r, *a = &job->coarse->a;
    const Scalar *fine_size = job->fine->size;
    for (Index i = (Index)piece.begin; i < piece.end; i++) {
        double size = 0;
        for (Offset k = r.start[i]; k < r.start[i + 1]; k++)
            size += scalar_abs_squared(r.value[k]) * scalar_abs(fine_size[r.column[k]]);
        job->coarse->size[i] = size * scalar_sign(fine_size[r.column[r.start[i]]]);
        Scalar *diagonal = &a->value[csr_find(a, i, i)];
        if (scalar_abs(*diagonal) <= NEGLIGIBLE * size)
            *diagonal = job->coarse->size[i];
        job->coarse->diagonal[i] = *diagonal;
    }
}

/* FAIL_METHOD if there is no next level that is worth its cost. */
static Status try_coarsening(const Builder *b, const Draft *fine, bool frugal, Draft *coarse)
{
    const Symmetry symmetry = b->in->symmetry;
    const Fine from = {coarse->transfer_pool, &fine->a, fine->diagonal, b->depth, frugal};
    Interpolation interpolation = {0};
    TRY(b->coarsener.interpolate(b->coarsener.state, &from, &interpolation));
    coarse->p = interpolation.p;
    const Index n = coarse->p.columns;
    if (n == 0 || n > STALLED * fine->a.rows)
        return fail(FAIL_METHOD, "there is nothing to coarsen");
    const Offset most =
        MIN(MOST_GROWTH * b->entries[0], MOST_COMPLEXITY * b->entries[0] - b->all_entries);
    TRY(csr_transpose(from.pool, &coarse->p, symmetry.hermitian || !symmetry.symmetric,
                      &coarse->r));
    if (interpolation.group)
        TRY(csr_merge(coarse->pool, &fine->a, &coarse->r, interpolation.group, &coarse->a));
    else
        TRY(csr_triple_product(coarse->pool, &coarse->r, &fine->a, &coarse->p, MAX(most, 1),
                               &coarse->a));
    TRY(ALLOCATE(coarse->pool, coarse->diagonal, n));
    TRY(ALLOCATE(coarse->pool, coarse->size, n));
    parallel_for(n, csr_grain(&coarse->r), mend_diagonal, &(Mending){fine, coarse});
    return OK;
}

/* Leaves `coarse` without a pool if `fine` is the last level. */
static Status coarsen(const Builder *b, const Draft *fine, Draft *coarse)
{
    for (int frugal = 0; frugal <= 1; frugal++) {
        TRY(pool_create(b->in->pool, &coarse->pool));
        TRY(pool_create(coarse->pool, &coarse->transfer_pool));
        const Status status = try_coarsening(b, fine, frugal, coarse);
        if (status != FAIL_METHOD)
            return status;
        const bool too_dense = coarse->r.start != NULL;
        pool_free(coarse->pool);
        *coarse = (Draft){0};
        if (!too_dense)
            break;
    }
    return OK;
}

/* A second visit doubles the cost of all levels below, so it needs a level that is cheap enough. */
static bool may_repeat(const Builder *b)
{
    const Cycle cycle = b->multigrid->cycle;
    const double share = 2 * b->visits * (double)b->entries[b->depth] / (double)b->entries[0];
    if (b->depth == 0 || (cycle != CYCLE_W && cycle != CYCLE_K))
        return false;
    return share <= (cycle == CYCLE_W ? 4 : 1.5 * pow(0.6, b->depth));
}

static Status allocate_vectors(Pool *pool, Cycle cycle, Level *level)
{
    TRY(ALLOCATE(pool, level->b, level->n));
    TRY(ALLOCATE(pool, level->x, level->n));
    if (cycle != CYCLE_K || !level->repeats)
        return OK;
    TRY(ALLOCATE(pool, level->second, level->n));
    TRY(ALLOCATE(pool, level->image, level->n));
    return ALLOCATE(pool, level->second_image, level->n);
}

/* The cycle of A^H restricts by P^H and interpolates by R^H. */
static Status lay_out_transfers(const Builder *b, const Draft *draft, bool adjoint, Level *level)
{
    Pool *pool = b->in->pool;
    Level *above = level - 1;
    const Numbering fine = above->smoother.numbering, coarse = level->smoother.numbering;
    Csr p = draft->p, r = draft->r;
    if (adjoint) {
        TRY(csr_transpose(draft->transfer_pool, &draft->r, true, &p));
        TRY(csr_transpose(draft->transfer_pool, &draft->p, true, &r));
    }
    TRY(layout_build(pool, &p, fine, coarse, precision_of(b->spec), &above->prolongation));
    TRY(layout_build(pool, &r, coarse, fine, precision_of(b->spec), &above->restriction));
    return allocate_vectors(pool, b->multigrid->cycle, level);
}

static Status lay_out_level(Builder *b, const Draft *draft, bool direct)
{
    SmootherInput input = {*b->in, b->spec, draft->diagonal, .finest = b->depth == 0,
                           .large = is_large(b->in->a)};
    input.in.a = &draft->a;
    input.in.notes = b->depth == 0 ? b->in->notes : NULL;
    const Index n = draft->a.rows;
    Level first = {n, .repeats = !direct && may_repeat(b)};
    if (direct)
        TRY(coarsest_build(b->in->pool, &draft->a, draft->size, &first.inverse));
    for (int adjoint = 0; adjoint <= b->in->adjoint; adjoint++) {
        Level *level = &b->multigrid->level[adjoint][b->depth];
        *level = first;
        input.in.adjoint = adjoint;
        if (!direct)
            TRY(smoother_build(&input, &level->smoother));
        if (b->depth > 0)
            TRY(lay_out_transfers(b, draft, adjoint, level));
    }
    b->visits *= first.repeats ? 2 : 1;
    b->stored += direct ? (Offset)n * n : b->entries[b->depth];
    b->stored += b->multigrid->level[0][b->depth].smoother.entries;
    b->stored += b->depth > 0 ? 2 * csr_entries(&draft->p) : 0;
    return OK;
}

static Status build_levels(Builder *b)
{
    const Index few = spec_integer(b->spec, "coarsest");
    Draft draft = {.a = *b->in->a};
    TRY(pool_create(b->in->pool, &draft.pool));
    if (draft.a.rows > few)
        TRY(splitting_diagonal(draft.pool, &draft.a, b->spec, 1, &draft.diagonal));
    draft.size = draft.diagonal;
    for (;; b->depth++) {
        if (interrupt_requested())
            return fail(FAIL_METHOD, "the set-up was interrupted");
        b->all_entries += b->entries[b->depth] = csr_entries(&draft.a);
        Draft next = {0};
        if (draft.a.rows > few && b->depth + 1 < spec_integer(b->spec, "levels"))
            TRY(coarsen(b, &draft, &next));
        const Index most_direct = b->depth > 0 ? MAX(few, MOST_DIRECT_ROWS) : few;
        TRY(lay_out_level(b, &draft, !next.pool && draft.a.rows <= most_direct));
        pool_free(draft.pool);
        if (!next.pool)
            return OK;
        draft = next;
    }
}

static Status describe(const Builder *b)
{
    Notes *notes = b->in->notes;
    const Level *level = b->multigrid->level[0];
    Offset all_rows = 0;
    TRY(note(notes, NOTE_DETAIL, "level        rows      entries  per row  smoother"));
    for (int l = 0; l <= b->depth; l++) {
        TRY(note(notes, NOTE_DETAIL, "%5d %11d %12lld %8.1f  %s", l, level[l].n,
                 (long long)b->entries[l], (double)b->entries[l] / MAX(level[l].n, 1),
                 level[l].inverse.apply ? "(solved directly)" : level[l].smoother.name));
        all_rows += level[l].n;
    }
    return note(notes, NOTE_DETAIL, "grid complexity %.2f, operator complexity %.2f",
                (double)all_rows / MAX(level[0].n, 1),
                (double)b->all_entries / (double)MAX(b->entries[0], 1));
}

Status hierarchy_setup(const PrecondInput *in, Coarsener coarsener, Precond *m)
{
    const Spec *spec = &m->spec;
    Builder b = {in, spec, coarsener, .visits = 1};
    const Cycle cycle = spec_is(spec, "cycle", "w")   ? CYCLE_W
                        : spec_is(spec, "cycle", "f") ? CYCLE_F
                        : spec_is(spec, "cycle", "k") ? CYCLE_K
                                                      : CYCLE_V;
    TRY(ALLOCATE(in->pool, b.multigrid, 1));
    *b.multigrid = (Multigrid){cycle, in->symmetry.hermitian, .palindromic = in->needs_symmetry};
    for (int adjoint = 0; adjoint <= in->adjoint; adjoint++)
        TRY(ALLOCATE(in->pool, b.multigrid->level[adjoint], MAX_LEVELS));
    TRY(build_levels(&b));

    const Smoother *finest = &b.multigrid->level[0]->smoother;
    m->inverse = (Operator){cycle_apply, b.multigrid};
    if (spec_is(spec, "start", "nested"))
        m->start = (Operator){cycle_nested, b.multigrid};
    m->numbering = finest->numbering;
    m->a = finest->exact;
    m->entries = b.stored;
    m->varies = cycle == CYCLE_K && b.visits > 1;
    return describe(&b);
}
