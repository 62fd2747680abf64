#include "solve/auto/ladder.h"

#include "accel/accel.h"
#include "base/interrupt.h"
#include "base/memory.h"
#include "precond/precond.h"
#include "solve/auto/rules.h"
#include "transform/order.h"
#include "transform/scale.h"

#include <string.h>

/* Complete factors are cheap at the work of some hundred iterations, or of a second or two. */
static const double CHEAP_PER_ENTRY = 1e4, ALWAYS_CHEAP = 2e9;

/* The price is that of the quick ordering. The thorough one may need this share of the memory. */
static const double BEST_CASE = 0.5;

typedef struct Tried {
    char *options;
    struct Tried *next;
} Tried;

static Status examine(Ladder *ladder, LuSize *size)
{
    const bool matches = !size || !(ladder->facts & ANCHORED);
    const Status status = price_lu(ladder->pool, ladder->a, matches, size);
    if (status == FAIL_METHOD && !interrupt_requested()) {
        ladder->facts |= UNMATCHED;
        return pool_printf(ladder->pool, &ladder->deficiency, "%s", failure_message());
    }
    if (status == FAIL_MEMORY)
        ladder->facts |= HUGE_LU;
    return OK;
}

Status ladder_test_structure(Ladder *ladder)
{
    return ladder->deficiency ? OK : examine(ladder, NULL);
}

static Status find_price(Ladder *ladder)
{
    ladder->priced = true;
    ladder->lu = (LuSize){NAN, NAN};
    if (!ladder->guesses_price)
        TRY(examine(ladder, &ladder->lu));
    const double cheap = fmax(ALWAYS_CHEAP, CHEAP_PER_ENTRY * (double)csr_entries(ladder->a));
    const bool known = !isnan(ladder->lu.bytes);
    if (known && BEST_CASE * ladder->lu.bytes > (double)memory_left())
        ladder->facts |= HUGE_LU;
    else if (known ? ladder->lu.multiplications <= cheap : !(ladder->facts & LARGE))
        ladder->facts |= CHEAP_LU;
    return OK;
}

static bool holds(const Rule *rule, Facts facts, Facts considered)
{
    const Facts violated = (rule->given & ~facts) | (rule->unless & facts);
    return (violated & considered) == 0;
}

static Status choose(const Catalogue *catalogue, const char *name, Spec *spec)
{
    return spec_is_open(spec) ? spec_parse(catalogue, name, spec) : OK;
}

/* Methods that drop by value gain from little fill, the others from a narrow band. */
static const char *suitable_order(const Spec *preconditioner, Facts facts)
{
    if (spec_takes(preconditioner, "drop"))
        return facts & LARGE ? "rcm" : SPARSE_ORDER;
    if (spec_names(preconditioner, "lu"))
        return spec_is(preconditioner, "order", "given") ? SPARSEST_ORDER : "natural";
    const bool follows_pattern = spec_takes(preconditioner, "level");
    return follows_pattern && !spec_has_trait(preconditioner, NEEDS_GRID) ? "rcm" : "natural";
}

static const char *suitable_scale(const Spec *preconditioner, Facts facts)
{
    const bool sound = (facts & DEFINITE) || ((facts & FULL_DIAGONAL) && (facts & WEIGHTY));
    return sound || spec_has_trait(preconditioner, NEEDS_GRID) ? "none" : "matching";
}

/* CG and GMRES have flexible forms, and GMRES takes what the others cannot. */
static const char *suitable_accelerator(const char *name, const Plan *asked, Facts facts)
{
    const bool is_cg = strcmp(name, "cg") == 0, is_gmres = strncmp(name, "gmres", 5) == 0;
    const bool symmetric = is_cg || strcmp(name, "minres") == 0 || strcmp(name, "cocg") == 0;
    const bool has_side = asked->side == SIDE_LEFT || asked->side == SIDE_SPLIT;
    if (facts & RECTANGULAR)
        return name;
    if (facts & VARYING)
        return is_cg && !(facts & UNBALANCED) ? "fcg" : "fgmres";
    return (symmetric && (facts & UNBALANCED)) || (has_side && !is_gmres) ? "gmres" : name;
}

static Status apply_rule(const Ladder *ladder, const Rule *rule, Plan *plan)
{
    const Facts facts = ladder->facts;
    Spec *preconditioner = &plan->preconditioner;
    *plan = *ladder->asked;
    TRY(choose(&accel_catalogue, suitable_accelerator(rule->accelerator, plan, facts),
               &plan->accelerator));
    TRY(choose(&precond_catalogue, rule->preconditioner, preconditioner));
    if ((facts & LEVELLED) && spec_takes(preconditioner, "level"))
        TRY(spec_set(preconditioner, "level", "%d", plan->level));
    plan->level = 0;
    TRY(choose(&order_catalogue, rule->order ? rule->order : suitable_order(preconditioner, facts),
               &plan->order));
    const char *scale = rule->scale ? rule->scale : suitable_scale(preconditioner, facts);
    const bool impossible = (facts & UNMATCHED) && strstr(scale, "matching");
    return choose(&scale_catalogue, impossible ? "ruiz" : scale, &plan->scale);
}

/* Whether auto's preconditioner gives what the user's accelerator and side need. */
static bool is_compatible(const Plan *plan, Facts facts)
{
    const Spec *outer = &plan->accelerator, *inner = &plan->inner, *m = &plan->preconditioner;
    const unsigned symmetries =
        (facts & HERMITIAN ? NEEDS_HERMITIAN : 0) | (facts & SYMMETRIC ? NEEDS_SYMMETRIC : 0);
    const bool symmetry = spec_has_trait(outer, symmetries) || spec_has_trait(inner, symmetries);
    const bool adjoint =
        spec_has_trait(outer, NEEDS_ADJOINT) || spec_has_trait(inner, NEEDS_ADJOINT);
    const bool halves = plan->side == SIDE_SPLIT && spec_has_trait(outer, TAKES_SIDE);
    return (facts & (NAMED | RECTANGULAR)) || ((!symmetry || spec_has_trait(m, KEEPS_SYMMETRY)) &&
                                               (!adjoint || spec_has_trait(m, HAS_ADJOINT)) &&
                                               (!halves || spec_has_trait(m, HAS_HALVES)));
}

static bool was_tried(const Ladder *ladder, const Plan *plan)
{
    char options[PLAN_TEXT];
    plan_options(plan, options);
    for (const Tried *tried = ladder->tried; tried; tried = tried->next)
        if (strcmp(tried->options, options) == 0)
            return true;
    return false;
}

Status ladder_peek(Ladder *ladder, Proposal *proposal)
{
    const Rule *rule = ladder->facts & NAMED ? named_rules : open_rules;
    Plan *plan = &proposal->plan;
    for (proposal->why = NULL; rule->why && !proposal->why; rule++) {
        if (!holds(rule, ladder->facts, ~(Facts)PRICED) ||
            (ladder->facts & ~rule->given & RECTANGULAR))
            continue;
        const bool needs_price = (rule->given | rule->unless) & PRICED;
        if (needs_price && !ladder->priced)
            TRY(find_price(ladder));
        if (!holds(rule, ladder->facts, ~(Facts)0))
            continue;
        TRY(apply_rule(ladder, rule, plan));
        if (!is_compatible(plan, ladder->facts) || was_tried(ladder, plan))
            continue;
        proposal->why = rule->why;
        proposal->is_second_try = false;
        proposal->patience = rule->patience;
        proposal->is_dear = (rule->unless & HUGE_LU) && !(ladder->facts & CHEAP_LU);
    }
    return OK;
}

Status ladder_mark_tried(Ladder *ladder, const Plan *plan)
{
    char options[PLAN_TEXT];
    Tried *tried;
    TRY(ALLOCATE(ladder->pool, tried, 1));
    TRY(pool_printf(ladder->pool, &tried->options, "%s", plan_options(plan, options)));
    tried->next = ladder->tried;
    ladder->tried = tried;
    return OK;
}
