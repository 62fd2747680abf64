#include "solve/auto/auto.h"

#include "accel/accel.h"
#include "precond/precond.h"
#include "transform/order.h"
#include "transform/scale.h"

static Status choose(const Catalogue *catalogue, const char *name, Spec *spec)
{
    return spec_is_open(spec) ? spec_parse(catalogue, name, spec) : OK;
}

Status auto_solve(Solver *solver, const Plan *asked, const Job *job, Result *result)
{
    const Properties *seen = &solver->properties;
    const Index n = solver->system->a.rows;
    Plan plan = *asked;
    const bool definite =
        seen->symmetry.hermitian && MAX(seen->positive_diagonals, seen->negative_diagonals) == n;
    TRY(choose(&precond_catalogue, definite ? "ic" : "ilu", &plan.preconditioner));
    const bool suits_cg = definite && spec_has_trait(&plan.preconditioner, KEEPS_SYMMETRY);
    TRY(choose(&accel_catalogue, suits_cg ? "cg" : "gmres", &plan.accelerator));
    TRY(choose(&order_catalogue, "natural", &plan.order));
    TRY(choose(&scale_catalogue, "none", &plan.scale));
    char options[PLAN_TEXT];
    TRY(note(&result->notes, NOTE_REASON, "the matrix %s definite, so: %s",
             definite ? "may be" : "is not symmetric and", plan_options(&plan, options)));
    return solver_attempt(solver, &plan, job, result);
}
