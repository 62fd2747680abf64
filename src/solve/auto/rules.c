/* Auto's rules, from the cheapest plan to the strongest. What the user has named replaces that part
 * of a rule. A rule whose methods this build lacks is passed over. */
#include "solve/auto/rules.h"

#include "accel/accel.h"
#include "config.h"
#include "precond/precond.h"
#include "transform/order.h"
#include "transform/scale.h"

#include <string.h>

typedef struct {
    Facts given, unless; /* all of the first must hold, and none of the second */
    const char *accelerator, *preconditioner, *order, *scale;
    int patience;
    const char *why;
} Rule;

enum { ENDLESS = INDEX_MAX };

/* clang-format off */
static const Rule rules[] = {
    {DEFINITE, 0, "cg", "ic", "natural", "none", 200, "the usual choice for a definite matrix"},
    {0, 0, "gmres:100", "ilutp", "amd", "matching", 200, "pivoting copes with a weak diagonal"},
    {0, 0, "gmres", "lu", "natural", "none", 200, "the last resort"},
};
/* clang-format on */

typedef struct Tried {
    char *options;
    struct Tried *next;
} Tried;

static bool choose(const Catalogue *catalogue, const char *name, Spec *spec)
{
    return !spec_is_open(spec) || spec_parse(catalogue, name, spec) == OK;
}

static bool apply_rule(const Ladder *ladder, const Rule *rule, Plan *plan)
{
    if ((ladder->facts & rule->given) != rule->given || (ladder->facts & rule->unless))
        return false;
    *plan = *ladder->asked;
    return choose(&accel_catalogue, rule->accelerator, &plan->accelerator) &&
           choose(&precond_catalogue, rule->preconditioner, &plan->preconditioner) &&
           choose(&order_catalogue, rule->order, &plan->order) &&
           choose(&scale_catalogue, rule->scale, &plan->scale);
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

Status ladder_peek(const Ladder *ladder, Proposal *proposal)
{
    proposal->why = NULL;
    for (const Rule *rule = rules; rule < rules + COUNT_OF(rules) && !proposal->why; rule++) {
        if (!apply_rule(ladder, rule, &proposal->plan) || was_tried(ladder, &proposal->plan))
            continue;
        proposal->why = rule->why;
        proposal->patience = rule->patience;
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
