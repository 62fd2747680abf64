/* Algebraic multigrid: chooses the coarsening, and carries what it knows from level to level. */
#include "precond/multilevel/blocks.h"
#include "precond/multilevel/classical.h"
#include "precond/multilevel/hierarchy.h"
#include "precond/multilevel/smoothed.h"
#include "sparse/graph.h"

typedef struct {
    Pool *scratch;
    const Spec *spec;
    uint8_t *component[MAX_LEVELS]; /* of each unknown within its node; NULL without blocks */
} Amg;

/* The unknown that row i becomes, if any, is of the same component. */
static Status inherit_components(Amg *amg, const Fine *fine, const Index *becomes, Index count)
{
    const uint8_t *component = amg->component[fine->depth];
    uint8_t **next = &amg->component[fine->depth + 1];
    if (!component)
        return OK;
    TRY(ALLOCATE(amg->scratch, *next, count));
    for (Index i = 0; i < fine->a->rows; i++)
        if (becomes[i] >= 0)
            (*next)[becomes[i]] = component[i];
    return OK;
}

static Status interpolate(void *state, const Fine *fine, Csr *p)
{
    Amg *amg = state;
    const Spec *spec = amg->spec;
    const Index keep = fine->frugal ? 1 : spec_integer(spec, "keep");
    Strength s = {*fine->a, fine->diagonal, amg->component[fine->depth],
                  .threshold = spec_number(spec, "threshold")};
    Index *becomes;
    TRY(strength_measure(fine->pool, &s));
    if (spec_is(spec, "coarsening", "aggregation")) {
        Aggregates aggregates;
        TRY(aggregate_neighbourhoods(fine->pool, &s, &aggregates));
        TRY(smooth_constants(fine->pool, &s, aggregates, spec_number(spec, "damping"), keep, p));
        becomes = aggregates.of;
    } else {
        const Classical how = {spec_is(spec, "coarsening", "hmis"),
                               fine->depth < spec_integer(spec, "aggressive"), keep};
        TRY(classical_interpolation(fine->pool, &s, how, p, &becomes));
    }
    TRY(inherit_components(amg, fine, becomes, p->columns));
    pool_release(becomes);
    pool_release(s.bar);
    return OK;
}

static Status settle_choices(const PrecondInput *in, Spec *spec)
{
    if (spec_is(spec, "block", "auto"))
        TRY(spec_set(spec, "block", "%d", blocks_detect(in->a)));
    if (in->a->rows % spec_integer(spec, "block") != 0)
        return fail(FAIL_METHOD, "amg: %d rows do not divide into blocks of %d", in->a->rows,
                    spec_integer(spec, "block"));
    if (spec_is(spec, "coarsening", "auto"))
        TRY(spec_set(spec, "coarsening", "%s", in->symmetry.hermitian ? "aggregation" : "hmis"));
    return OK;
}

/* `order` gives the user's row for each of in->a. */
static Status setup_in_order(const PrecondInput *in, Numbering order, Amg *amg, Precond *m)
{
    const int block = spec_integer(amg->spec, "block");
    if (block > 1) {
        TRY(ALLOCATE(amg->scratch, amg->component[0], in->a->rows));
        for (Index i = 0; i < in->a->rows; i++)
            amg->component[0][i] = (uint8_t)(numbering_row(order, i) % block);
    }
    return hierarchy_setup(in, (Coarsener){interpolate, amg}, m);
}

/* Every pass of the set-up and the cycle would miss the cache, so they work on a renumbered copy.
 */
static Status setup_with_locality(const PrecondInput *in, Amg *amg, Precond *m)
{
    const Index n = in->a->rows;
    Index *order, *position, *row_at;
    Csr local;
    TRY(graph_breadth_first(amg->scratch, in->a, &order));
    TRY(permutation_invert(amg->scratch, n, order, &position));
    TRY(csr_select(amg->scratch, in->a, n, order, n, position, &local));
    PrecondInput renumbered = *in;
    renumbered.a = &local;
    TRY(setup_in_order(&renumbered, (Numbering){order, position}, amg, m));
    if (!m->a)
        TRY(layout_build(in->pool, &local, m->numbering, m->numbering, PRECISION_DOUBLE, &m->a));
    TRY(ALLOCATE(in->pool, row_at, n));
    for (Index k = 0; k < n; k++)
        row_at[k] = order[numbering_row(m->numbering, k)];
    TRY(permutation_invert(in->pool, n, row_at, &position));
    m->numbering = (Numbering){row_at, position};
    return OK;
}

static Status setup_amg(const PrecondInput *in, Precond *m)
{
    Amg amg = {.spec = &m->spec};
    TRY(settle_choices(in, &m->spec));
    TRY(pool_create(in->pool, &amg.scratch));
    if (graph_is_local(in->a))
        TRY(setup_in_order(in, (Numbering){0}, &amg, m));
    else
        TRY(setup_with_locality(in, &amg, m));
    pool_free(amg.scratch);
    return OK;
}

static const Param params[] = {
    {"coarsening", PARAM_WORD, "auto", 0, 0, "auto|aggregation|hmis|pmis",
     "smoothed aggregation, or one of the two classical splittings"},
    {"threshold", PARAM_REAL, "0.25", 0, 1, NULL,
     "a coupling is strong from this share of the largest in its row"},
    {"keep", PARAM_INTEGER, "4", 1, 64, NULL, "the most entries in a row of the interpolation"},
    {"aggressive", PARAM_INTEGER, "1", 0, MAX_LEVELS, NULL,
     "hmis, pmis: so many levels are coarsened twice over"},
    {"damping", PARAM_REAL, "0.67", 0, 1, NULL,
     "aggregation: of the step that smooths the interpolation; 0 leaves it plain"},
    {"block", PARAM_INTEGER, "auto", 1, 255, "auto", "the consecutive unknowns of each node"},
    MULTIGRID_PARAMS,
    {0},
};

const PrecondMethod PER_FIELD(precond_amg) = {
    {"amg", NULL, "algebraic multigrid", MULTIGRID_TRAITS, params, true},
    setup_amg,
};
