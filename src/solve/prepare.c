#include "solve/prepare.h"

#include "base/clock.h"
#include "precond/compose.h"
#include "solve/inner.h"
#include "transform/order.h"
#include "transform/scale.h"

/* Beyond 2^±64, squares of squares of entries come near the ends of the range of doubles. */
enum { SAFE_EXPONENT = 64 };

static Stage *last_stage(Prepared *p)
{
    return &p->stage[p->stages];
}

/* Takes stage[stages + 1] into the chain. */
static Status push_stage(Prepared *p, bool frees_matrix)
{
    Stage *before = last_stage(p);
    if (p->stages > 0) {
        TRY(ALLOCATE(p->pool, p->between[p->stages], before->a.columns));
        if (frees_matrix)
            csr_release(&before->a);
    }
    p->stages++;
    p->norm_factor *= last_stage(p)->norm_factor;
    return ALLOCATE(p->pool, p->rhs[p->stages], last_stage(p)->a.rows);
}

static Status add_mapping(Prepared *p, Mapping mapping)
{
    if (!mapping.row_from && !mapping.column_from && !mapping.row_scale && !mapping.column_scale)
        return OK;
    TRY(stage_map(p->pool, last_stage(p), mapping, last_stage(p) + 1));
    return push_stage(p, true);
}

/* A power of two changes no digit, and brings a matrix in extreme units near 1. */
static Status change_units(Prepared *p, double largest_entry)
{
    const int exponent = largest_entry > 0 ? ilogb(largest_entry) : 0;
    if (exponent >= -SAFE_EXPONENT && exponent <= SAFE_EXPONENT)
        return OK;
    const Index n = MAX(last_stage(p)->a.rows, last_stage(p)->a.columns);
    double *scale;
    TRY(ALLOCATE(p->pool, scale, n));
    for (Index i = 0; i < n; i++)
        scale[i] = ldexp(1, -exponent / 2);
    return add_mapping(p, (Mapping){.row_scale = scale, .column_scale = scale});
}

static Status transform(Prepared *p, const Properties *properties)
{
    const Plan *plan = &p->plan;
    TRY(change_units(p, properties->largest_entry));

    Mapping scaling;
    const Stage *stage = last_stage(p);
    const bool symmetric =
        p->needs.symmetry || spec_has_trait(&plan->preconditioner, NEEDS_HERMITIAN);
    const ScaleInput in = {p->pool, &p->notes, &plan->scale, &stage->a, stage->symmetry, symmetric};
    TRY(scale_find(&in, &scaling));
    TRY(add_mapping(p, scaling));

    Index *order;
    TRY(order_find(p->pool, &plan->order, &last_stage(p)->a, last_stage(p)->grid, &order));
    TRY(add_mapping(p, (Mapping){.row_from = order, .column_from = order}));

    if (!plan->reduce)
        return OK;
    TRY(stage_reduce(p->pool, last_stage(p), last_stage(p) + 1));
    TRY(push_stage(p, true));
    const Csr *reduced = &last_stage(p)->a;
    return note(&p->notes, NOTE_DETAIL,
                "the reduced system has %d of the %d unknowns, and %lld entries", reduced->rows,
                p->stage[0].a.rows, (long long)csr_entries(reduced));
}

static void carry_unknowns(void *state, Application how, const Scalar *x, Scalar *y)
{
    const Prepared *p = state;
    (void)how;
    for (int s = 1; s <= p->stages; s++) {
        Scalar *carried = s == p->stages ? y : p->between[s];
        p->stage[s].carry(p->stage[s].state, x, carried);
        x = carried;
    }
}

static Status set_up_second(const Prepared *p, const PrecondInput *in, Spec *spec, Precond *second)
{
    TRY(precond_setup(spec, in, second));
    *spec = second->spec;
    return precond_renumber(p->pool, p->n, p->m.numbering, second);
}

static Status precondition_system(Prepared *p, bool without_matrix)
{
    Plan *plan = &p->plan;
    const Stage *stage = last_stage(p);
    const PrecondInput in = {
        .pool = p->pool,
        .notes = &p->notes,
        .a = &stage->a,
        .symmetry = stage->symmetry,
        .grid = stage->grid,
        .adjoint = p->needs.adjoint,
        .halves = p->needs.halves,
        .needs_symmetry = p->needs.symmetry,
        .carry = {p->stages > 0 ? carry_unknowns : NULL, p},
        .user_columns = p->stage[0].a.columns,
    };
    if (in.halves && (plan->plus.method || plan->then.method || plan->inner.method))
        return fail(FAIL_METHOD, "a composed preconditioner cannot be split; use --side right");
    TRY(precond_setup(&plan->preconditioner, &in, &p->m));
    plan->preconditioner = p->m.spec;
    if (without_matrix)
        return OK;
    p->a.plain = p->m.a;
    TRY(pair_build(p->pool, in.a, p->m.numbering, in.adjoint, &p->a));

    Precond second;
    if (plan->plus.method) {
        TRY(set_up_second(p, &in, &plan->plus, &second));
        TRY(compose_sum(p->pool, p->n, &p->m, &second));
    }
    if (plan->then.method) {
        TRY(set_up_second(p, &in, &plan->then, &second));
        TRY(compose_product(p->pool, p->n, pair_operator(&p->a), &p->m, &second));
    }
    return plan->inner.method ? inner_wrap(p) : OK;
}

static Status build(const Solver *solver, Prepared *p)
{
    const System *system = solver->system;
    p->stage[0] = (Stage){system->a, solver->properties.symmetry, .grid = system->grid};
    p->norm_factor = 1;
    TRY(transform(p, &solver->properties));
    p->rows = last_stage(p)->a.rows;
    p->n = last_stage(p)->a.columns;
    TRY(precondition_system(p, solver->without_matrix));
    if (!p->m.numbering.row_at)
        return OK;
    TRY(stage_renumber(p->pool, last_stage(p), p->m.numbering, last_stage(p) + 1));
    return push_stage(p, false);
}

static Needs needs_of(const Plan *plan)
{
    const Spec *outer = &plan->accelerator, *inner = &plan->inner;
    return (Needs){
        .adjoint = spec_has_trait(outer, NEEDS_ADJOINT) || spec_has_trait(inner, NEEDS_ADJOINT),
        .halves = plan->side == SIDE_SPLIT && spec_has_trait(outer, TAKES_SIDE),
        .symmetry = spec_has_trait(outer, NEEDS_HERMITIAN | NEEDS_SYMMETRIC),
    };
}

/* Only some methods set up differently for a symmetric accelerator, and say so by a trait. */
static bool serves(const Prepared *p, const Plan *plan, Needs needs)
{
    const bool adapts = spec_has_trait(&plan->preconditioner, ADAPTS_TO_SYMMETRY) ||
                        spec_has_trait(&plan->plus, ADAPTS_TO_SYMMETRY) ||
                        spec_has_trait(&plan->then, ADAPTS_TO_SYMMETRY) ||
                        spec_has_trait(&plan->scale, ADAPTS_TO_SYMMETRY);
    return plan_shares_setup(&p->asked, plan) && p->needs.adjoint >= needs.adjoint &&
           p->needs.halves >= needs.halves && (!adapts || p->needs.symmetry == needs.symmetry);
}

Status prepare(Solver *solver, const Plan *plan, Prepared **prepared)
{
    const Needs needs = needs_of(plan);
    *prepared = solver->prepared;
    if (*prepared && serves(*prepared, plan, needs))
        return OK;
    const double start = clock_seconds();
    pool_free(*prepared ? (*prepared)->pool : NULL);
    *prepared = solver->prepared = NULL;

    Pool *pool;
    Prepared *p;
    TRY(pool_create(solver->pool, &pool));
    TRY(ALLOCATE(pool, p, 1));
    *p = (Prepared){pool, *plan, needs, *plan, .notes = {.pool = pool}};
    const Status status = build(solver, p);
    if (status != OK) {
        pool_free(pool);
        return status;
    }
    p->seconds = clock_seconds() - start;
    *prepared = solver->prepared = p;
    return OK;
}

Iteration prepared_iteration(const Prepared *p, const Plan *plan, Pool *pool, Notes *notes)
{
    const Side side = spec_has_trait(&plan->accelerator, TAKES_SIDE) ? plan->side : SIDE_RIGHT;
    Iteration it = {p->rows,    p->n,         &plan->accelerator, notes,
                    p->a.plain, p->a.adjoint, .pool = pool};
    if (side == SIDE_LEFT || side == SIDE_SPLIT)
        it.left = p->m.inverse;
    if (side != SIDE_LEFT)
        it.right = p->m.inverse;
    if (side == SIDE_SPLIT) {
        it.left_part = APPLY_LEFT;
        it.right_part = APPLY_RIGHT;
    }
    /* Any other M, and any scaling, takes the change of units out of M^-1 A again. */
    if (spec_names(&plan->preconditioner, "none") && spec_names(&plan->scale, "none") &&
        !plan->plus.method && !plan->then.method && !plan->inner.method)
        it.exponent = 2 * ilogb(p->norm_factor);
    return it;
}

const Scalar *prepared_down(const Prepared *p, const Scalar *r)
{
    for (int s = 1; s <= p->stages; s++) {
        p->stage[s].down(p->stage[s].state, r, p->rhs[s]);
        r = p->rhs[s];
    }
    return r;
}

const Scalar *prepared_up(const Prepared *p, const Scalar *r, const Scalar *y, Scalar *room)
{
    for (int s = p->stages; s >= 1; s--) {
        Scalar *x = s == 1 ? room : p->between[s - 1];
        p->stage[s].up(p->stage[s].state, s == 1 ? r : p->rhs[s - 1], y, x);
        y = x;
    }
    return y;
}
