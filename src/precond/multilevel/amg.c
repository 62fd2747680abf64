/* Algebraic multigrid: chooses the coarsening, and carries what it knows from level to level. */
#include "io/load.h"
#include "kernel/vector.h"
#include "precond/multilevel/classical.h"
#include "precond/multilevel/nodal.h"
#include "precond/multilevel/smoothed.h"
#include "precond/multilevel/survey.h"
#include "sparse/graph.h"

/* A piecewise constant has about twice the energy of the smooth error that it stands for, so its
 * correction falls short (Braess 1995). A factor below 2 keeps the cycle convergent by itself. */
static const double OVERCORRECTION = 1.8;

typedef struct {
    Pool *scratch;
    const Spec *spec;
    bool hermitian;
    Dense vectors;                   /* that A nearly annihilates, if they are not the constants */
    Nullspace nullspace[MAX_LEVELS]; /* with those vectors */
    uint8_t
        *component[MAX_LEVELS]; /* without: of each unknown within its node, if there are blocks */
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

static bool is_plain(const Spec *spec, const Fine *fine)
{
    return fine->frugal || fine->depth < spec_integer(spec, "plain") ||
           spec_number(spec, "damping") == 0;
}

/* Coarse stencils are wide, with many middling entries that must count as strong. */
static double threshold_of(const Spec *spec, const Fine *fine)
{
    return spec_number(spec, "threshold") * (fine->depth > 0 ? 0.5 : 1);
}

static Status interpolate_constants(void *state, const Fine *fine, Interpolation *result)
{
    Amg *amg = state;
    const Spec *spec = amg->spec;
    Strength s = {*fine->a, fine->diagonal, amg->component[fine->depth],
                  .threshold = threshold_of(spec, fine)};
    Aggregates aggregates;
    TRY(strength_measure(fine->pool, &s));
    TRY(aggregate_neighbourhoods(fine->pool, &s, &aggregates));
    if (is_plain(spec, fine)) {
        const double weight =
            fine->depth == 0 && !spec_is(spec, "cycle", "k") ? sqrt(OVERCORRECTION) : 1;
        TRY(aggregates_matrix(fine->pool, s.a.rows, aggregates, weight, &result->p));
        result->group = aggregates.of;
    } else {
        TRY(smooth_constants(fine->pool, &s, aggregates, spec_number(spec, "damping"),
                             spec_integer(spec, "keep"), &result->p));
    }
    pool_release(s.bar);
    return inherit_components(amg, fine, aggregates.of, aggregates.count);
}

static Status interpolate_vectors(void *state, const Fine *fine, Interpolation *result)
{
    Amg *amg = state;
    const double damping = is_plain(amg->spec, fine) ? 0 : spec_number(amg->spec, "damping");
    const Nodal how = {threshold_of(amg->spec, fine), damping, amg->hermitian};
    Nullspace *nullspace = &amg->nullspace[fine->depth];
    return nodal_interpolation(amg->scratch, fine, nullspace, how, &result->p, nullspace + 1);
}

static Status interpolate_classically(void *state, const Fine *fine, Interpolation *result)
{
    Amg *amg = state;
    const Spec *spec = amg->spec;
    const Classical how = {spec_is(spec, "coarsening", "hmis"),
                           fine->depth < spec_integer(spec, "aggressive"),
                           fine->frugal ? 1 : spec_integer(spec, "keep")};
    Strength s = {*fine->a, fine->diagonal, amg->component[fine->depth],
                  .threshold = spec_number(spec, "threshold")};
    Index *number;
    TRY(strength_measure(fine->pool, &s));
    TRY(classical_interpolation(fine->pool, &s, how, &result->p, &number));
    pool_release(s.bar);
    return inherit_components(amg, fine, number, result->p.columns);
}

/* A vector of the user's unknowns, as one of those of in->a. */
static void carry(const PrecondInput *in, const Scalar *x, Scalar *y)
{
    if (in->carry.apply)
        operator_apply(in->carry, APPLY_WHOLE, x, y);
    else
        vector_copy(in->a->rows, x, y);
}

static Status load_vectors(const PrecondInput *in, const char *path, Amg *amg)
{
    const Index rows = in->carry.apply ? in->user_columns : in->a->rows;
    Dense given;
    TRY(vectors_load(amg->scratch, path, rows, SCALAR_FIELD, in->notes, &given));
    if (given.columns < 1 || given.columns > MOST_VECTORS)
        return fail(FAIL_INPUT, "%s: a nullspace has 1 to %d columns, not %d", path, MOST_VECTORS,
                    given.columns);
    TRY(dense_zeros(amg->scratch, in->a->rows, given.columns, SCALAR_FIELD, &amg->vectors));
    for (Index v = 0; v < given.columns; v++) {
        Scalar *vector = dense_column(&amg->vectors, v);
        carry(in, dense_column(&given, v), vector);
        const double largest = vector_max_norm(in->a->rows, vector);
        if (!(largest >= DBL_MIN))
            return fail(FAIL_INPUT, "%s: column %d of the nullspace is zero", path, v + 1);
        vector_scale(in->a->rows, 1 / largest, vector, vector);
    }
    pool_release(given.value);
    return OK;
}

/* After a scaling, the user's constants are constant no more. */
static Status follow_constants(const PrecondInput *in, Amg *amg)
{
    const Index n = in->a->rows, block = spec_integer(amg->spec, "block");
    Scalar *ones, *carried;
    TRY(ALLOCATE(amg->scratch, ones, in->user_columns));
    TRY(ALLOCATE(amg->scratch, carried, n));
    for (Index i = 0; i < in->user_columns; i++)
        ones[i] = 1;
    carry(in, ones, carried);
    bool constant = true;
    for (Index i = block; i < n; i++)
        constant &= carried[i] == carried[i - block];
    if (!constant)
        TRY(dense_zeros(amg->scratch, n, block, SCALAR_FIELD, &amg->vectors));
    for (Index i = 0; !constant && i < n; i++)
        dense_column(&amg->vectors, i % block)[i] = carried[i];
    pool_release(ones);
    pool_release(carried);
    return OK;
}

/* Aggregation is the quicker, but its coarse levels turn unstable under strong convection. */
static const char *choose_coarsening(const PrecondInput *in, const Spec *spec)
{
    if (spec_given(spec, "nullspace") || spec_given(spec, "plain") || spec_given(spec, "damping"))
        return "aggregation";
    const bool symmetric = in->symmetry.hermitian || is_nearly_symmetric(in->a);
    return symmetric && !spec_given(spec, "aggressive") ? "aggregation" : "hmis";
}

/* Whether a cheap top level saves more set-up than it costs in iterations. Plain aggregates double
 * the count without symmetry, and in scalar problems with couplings of both signs. */
static bool hurry_pays(const PrecondInput *in, const Spec *spec)
{
    if (!is_large(in->a) || spec_given(spec, "nullspace"))
        return false;
    if (!spec_is(spec, "coarsening", "aggregation"))
        return true;
    return in->symmetry.hermitian && (spec_integer(spec, "block") > 1 || is_like_diffusion(in->a));
}

/* A coarsening that is named is the textbook's. */
static Status settle_choices(const PrecondInput *in, Spec *spec)
{
    if (spec_is(spec, "block", "auto"))
        TRY(spec_set(spec, "block", "%d", count_components(in->a)));
    if (in->a->rows % spec_integer(spec, "block") != 0)
        return fail(FAIL_METHOD, "amg: %d rows do not divide into blocks of %d", in->a->rows,
                    spec_integer(spec, "block"));
    const bool open = spec_is(spec, "coarsening", "auto");
    if (open)
        TRY(spec_set(spec, "coarsening", "%s", choose_coarsening(in, spec)));
    const bool aggregates = spec_is(spec, "coarsening", "aggregation");
    if (spec_given(spec, "nullspace") && !aggregates)
        return fail(FAIL_USAGE, "amg: a nullspace needs coarsening=aggregation");
    const char *hurry = aggregates ? "plain" : "aggressive";
    if (spec_is(spec, hurry, "auto"))
        TRY(spec_set(spec, hurry, "%d", open && hurry_pays(in, spec)));
    return OK;
}

/* Nodes are numbered as they first come, which keeps the locality of the order. */
static Status order_nullspace(Numbering order, int block, Amg *amg)
{
    const Index n = amg->vectors.rows;
    Nullspace *finest = amg->nullspace;
    Index *number; /* of each node, plus 1 */
    TRY(ALLOCATE_ZEROED(amg->scratch, number, n / block));
    TRY(ALLOCATE(amg->scratch, finest->nodes.of, n));
    for (Index i = 0; i < n; i++) {
        const Index node = numbering_row(order, i) / block;
        if (number[node] == 0)
            number[node] = ++finest->nodes.count;
        finest->nodes.of[i] = number[node] - 1;
    }
    TRY(dense_zeros(amg->scratch, n, amg->vectors.columns, SCALAR_FIELD, &finest->vectors));
    for (Index v = 0; v < amg->vectors.columns; v++)
        vector_gather(n, order.row_at, dense_column(&amg->vectors, v),
                      dense_column(&finest->vectors, v));
    pool_release(amg->vectors.value);
    return OK;
}

/* `order` tells which of the rows first given each row of in->a is. */
static Status setup_in_order(const PrecondInput *in, Numbering order, Amg *amg, Precond *m)
{
    const int block = spec_integer(amg->spec, "block");
    if (amg->vectors.columns > 0) {
        TRY(order_nullspace(order, block, amg));
        return hierarchy_setup(in, (Coarsener){interpolate_vectors, amg}, m);
    }
    if (block > 1) {
        TRY(ALLOCATE(amg->scratch, amg->component[0], in->a->rows));
        for (Index i = 0; i < in->a->rows; i++)
            amg->component[0][i] = (uint8_t)(numbering_row(order, i) % block);
    }
    const bool aggregates = spec_is(amg->spec, "coarsening", "aggregation");
    return hierarchy_setup(
        in, (Coarsener){aggregates ? interpolate_constants : interpolate_classically, amg}, m);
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
    Amg amg = {.spec = &m->spec, .hermitian = in->symmetry.hermitian};
    TRY(settle_choices(in, &m->spec));
    TRY(pool_create(in->pool, &amg.scratch));
    if (spec_given(&m->spec, "nullspace"))
        TRY(load_vectors(in, spec_text(&m->spec, "nullspace"), &amg));
    else if (in->carry.apply && spec_is(&m->spec, "coarsening", "aggregation"))
        TRY(follow_constants(in, &amg));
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
    {"aggressive", PARAM_INTEGER, "auto", 0, MAX_LEVELS, "auto",
     "hmis, pmis: so many levels are coarsened twice over"},
    {"plain", PARAM_INTEGER, "auto", 0, MAX_LEVELS, "auto",
     "aggregation: so many levels do without smoothing the interpolation"},
    {"damping", PARAM_REAL, "0.8", 0, 0.95, NULL,
     "aggregation: of the step that smooths the interpolation"},
    {"block", PARAM_INTEGER, "auto", 1, MOST_VECTORS, "auto",
     "the consecutive unknowns of each node"},
    {"nullspace", PARAM_TEXT, NULL, 0, 0, NULL,
     "aggregation: a file whose columns A nearly annihilates, such as rigid motions"},
    MULTIGRID_PARAMS,
    {0},
};

const PrecondMethod PER_FIELD(precond_amg) = {
    {"amg", NULL, "algebraic multigrid", MULTIGRID_TRAITS, params, true},
    setup_amg,
};
