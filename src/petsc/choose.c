/* Auto on many ranks: multigrid, then Schwarz with ever stronger factors, then a complete
 * factorisation. Each plan goes on from the best iterate so far. */
#include "petsc/attempt.h"

#include "accel/accel.h"
#include "precond/precond.h"
#include "transform/order.h"
#include "transform/scale.h"

#include <string.h>

/* Beyond this many unknowns, the factors of a problem in three dimensions outgrow a few gigabytes
 * on one rank. They grow as n^(4/3). */
static const double LU_ROWS_ON_ONE_RANK = 3e5;

enum { LEAST_TRIAL = 40, MAX_CANDIDATES = 8 };

typedef enum { ANY_MATRIX, FULL_DIAGONAL, MAYBE_DEFINITE, FEW_ROWS } Condition;

typedef struct {
    Condition condition;
    int patience; /* it is given up if it looks like needing more iterations */
    const char *accelerator, *preconditioner, *order, *scale;
} Rung;

static const Rung ladder[] = {
    {MAYBE_DEFINITE, 400, "cg", "amg", "natural", "none"},
    {FULL_DIAGONAL, 200, "gmres:50", "amg", "natural", "none"},
    {MAYBE_DEFINITE, 2000, "cg", "ic", "natural", "diagonal"},
    {FULL_DIAGONAL, 1000, "bicgstab", "ilu", "natural", "none"},
    {ANY_MATRIX, 1000, "gmres:100", "ilutp", "rcm", "matching"},
    {FEW_ROWS, 100, "gmres", "lu", "natural", "none"},
};

/* For a preconditioner that the user has named. */
static const Rung accelerators[] = {
    {MAYBE_DEFINITE, 10000, .accelerator = "cg"},
    {ANY_MATRIX, 1000, .accelerator = "gmres:50"},
    {ANY_MATRIX, 2000, .accelerator = "bicgstab"},
};

typedef struct {
    Plan plan;
    int patience;
    int64_t first_row; /* of the history, when its attempt began */
    double rate;       /* of late: the logarithm of what an iteration leaves of the residual */
} Candidate;

static bool is_met(Condition condition, const Distributed *system)
{
    const Properties *seen = &system->properties;
    switch (condition) {
    case FULL_DIAGONAL:
        return seen->zero_diagonals == 0;
    case MAYBE_DEFINITE:
        return seen->symmetry.symmetric &&
               MAX(seen->positive_diagonals, seen->negative_diagonals) == system->n;
    case FEW_ROWS:
        return system->n <= LU_ROWS_ON_ONE_RANK * pow(ranks_count(), 0.75);
    default:
        return true;
    }
}

static Status choose(const Catalogue *catalogue, const char *name, Spec *spec)
{
    return spec_is_open(spec) ? spec_parse(catalogue, name, spec) : OK;
}

/* FAIL_USAGE if the rung does not go with what the user has named. */
static Status complete(const Distributed *system, const Rung *rung, Plan *plan)
{
    const bool chooses_cg = spec_is_open(&plan->accelerator) && rung->condition == MAYBE_DEFINITE;
    TRY(choose(&accel_catalogue, rung->accelerator, &plan->accelerator));
    TRY(choose(&precond_catalogue, rung->preconditioner, &plan->preconditioner));
    TRY(choose(&order_catalogue, rung->order ? rung->order : "natural", &plan->order));
    TRY(choose(&scale_catalogue, rung->scale ? rung->scale : "none", &plan->scale));
    if (chooses_cg && !spec_has_trait(&plan->preconditioner, KEEPS_SYMMETRY))
        return FAIL_USAGE;
    return translate(system, plan, &(Translation){0});
}

static Status list_candidates(const Distributed *system, const Plan *asked, Candidate *list,
                              int *count)
{
    const bool is_named = !spec_is_open(&asked->preconditioner);
    const Rung *rungs = is_named ? accelerators : ladder;
    *count = 0;
    for (size_t k = 0; k < (is_named ? COUNT_OF(accelerators) : COUNT_OF(ladder)); k++) {
        Candidate *c = list + *count;
        *c = (Candidate){*asked, .patience = rungs[k].patience};
        bool is_new =
            is_met(rungs[k].condition, system) && complete(system, rungs + k, &c->plan) == OK;
        for (const Candidate *other = list; other < c && is_new; other++)
            is_new = !plan_shares_setup(&other->plan, &c->plan) ||
                     !spec_equal(&other->plan.accelerator, &c->plan.accelerator);
        *count += is_new;
    }
    return *count > 0 ? OK : FAIL_USAGE; /* with the message of the last refusal */
}

/* Extrapolates from the lowest residuals of the two halves of the attempt. */
static bool is_hopeless(void *context, const Result *result)
{
    Candidate *c = context;
    const HistoryRow *rows = result->history + c->first_row;
    const int64_t count = result->history_rows - c->first_row;
    if (count < LEAST_TRIAL || count % 10 != 0)
        return false;
    double lowest = INFINITY, halfway = INFINITY;
    for (int64_t k = 0; k < count; k++) {
        lowest = fmin(lowest, rows[k].residual);
        halfway = 2 * k < count ? lowest : halfway;
    }
    c->rate = 2 * log(lowest / halfway) / (double)count;
    /* A Krylov method often stalls at first, so a patient rung has a longer trial. */
    const double to_come = log(result->target / lowest) / c->rate;
    return count >= c->patience / 5 && !(c->rate < 0 && to_come <= c->patience);
}

static bool is_final(Outcome outcome)
{
    return outcome == OUTCOME_CONVERGED || outcome == OUTCOME_MAX_ITERATIONS ||
           outcome == OUTCOME_TIME_LIMIT || outcome == OUTCOME_INTERRUPTED;
}

static Status try_candidate(Distributed *system, Candidate *c, bool may_give_up, Job job,
                            Result *result)
{
    Translation translation;
    char options[PLAN_TEXT];
    TRY(translate(system, &c->plan, &translation));
    if (result->outcome != OUTCOME_RUNNING)
        TRY(ranks_agree(note(&result->notes, NOTE_REASON, "that ended as %s: %.*s",
                             outcome_name(result->outcome), (int)strcspn(result->message, ";"),
                             result->message)));
    TRY(ranks_agree(note(&result->notes, NOTE_REASON, "auto tries %s",
                         plan_options(&translation.plan, options))));
    c->first_row = result->history_rows;
    job.give_up = may_give_up ? is_hopeless : NULL;
    job.give_up_context = c;
    TRY(distributed_attempt(system, &translation, &job, result));
    c->rate = result->outcome == OUTCOME_STAGNATED ? c->rate : 0;
    return OK;
}

static Status describe(const Distributed *system, Notes *notes)
{
    const Properties *seen = &system->properties;
    return ranks_agree(
        note(notes, NOTE_REASON, "the matrix is %ssymmetric, and its diagonal has %s",
             seen->symmetry.symmetric ? "" : "not ",
             seen->zero_diagonals > 0                                       ? "zeros"
             : seen->positive_diagonals > 0 && seen->negative_diagonals > 0 ? "both signs"
                                                                            : "one sign"));
}

/* If every plan is given up, the one that was converging fastest runs on to the limits. */
static Status run_auto(Distributed *system, const Plan *asked, const Job *job, Result *result)
{
    Candidate list[MAX_CANDIDATES], *best = list;
    int count;
    TRY(list_candidates(system, asked, list, &count));
    TRY(describe(system, &result->notes));
    for (Candidate *c = list; c < list + count; c++) {
        TRY(try_candidate(system, c, count > 1, *job, result));
        const bool is_at_rounding = result->relative_residual <= result->attainable;
        if (is_final(result->outcome) || (result->outcome == OUTCOME_STAGNATED && is_at_rounding))
            return OK;
        best = c->rate < best->rate ? c : best;
    }
    return best->rate < 0 ? try_candidate(system, best, false, *job, result) : OK;
}

/* Our own options decide when to stop. */
static Status warn_of_unused_options(Notes *notes)
{
    static const char *const overruled[] = {"-ksp_rtol", "-ksp_atol", "-ksp_divtol", "-ksp_max_it"};
    Status status = OK;
    for (size_t k = 0; k < COUNT_OF(overruled); k++) {
        PetscBool given;
        TRY_PETSC(PetscOptionsHasName(NULL, NULL, overruled[k], &given));
        if (given && status == OK)
            status =
                note(notes, NOTE_WARNING, "%s has no effect: use -t, --atol and -m", overruled[k]);
    }
    PetscInt count;
    char **names;
    TRY_PETSC(PetscOptionsLeftGet(NULL, &count, &names, NULL));
    for (PetscInt k = 0; k < count && status == OK; k++)
        status = note(notes, NOTE_WARNING, "PETSc has not used the option -%s", names[k]);
    TRY_PETSC(PetscOptionsLeftRestore(NULL, &count, &names, NULL));
    return ranks_agree(status);
}

Status distributed_run(Distributed *system, const Job *job, Result *result)
{
    Plan plan = result->plan;
    result->threads = 1;
    result->setup_seconds = system->arrange_seconds;
    TRY(ranks_agree(notes_append(&result->notes, &system->arrangement)));
    TRY(adopt_petsc_types(&plan));
    TRY(plan_apply_defaults(&plan));
    if (plan_is_complete(&plan)) {
        Translation translation;
        TRY(translate(system, &plan, &translation));
        TRY(distributed_attempt(system, &translation, job, result));
    } else {
        TRY(run_auto(system, &plan, job, result));
    }
    result_summarise(result);
    return result->iterations > 0 ? warn_of_unused_options(&result->notes) : OK;
}
