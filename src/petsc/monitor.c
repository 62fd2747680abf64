/* Our stopping test and history, in place of PETSc's. Its default test is against the
 * preconditioned residual for many types, and its monitors are skipped at some steps. */
#include "petsc/run.h"

#include "base/clock.h"
#include "kernel/vector.h"
#include "solve/limits.h"

/* Growth beyond this has wiped out the digits that a recovery would need. */
static const double DIVERGED = 1e14;

/* An estimate is checked each time it has fallen by this. */
static const double MILESTONE = 0.1;

static double seconds_so_far(const Passes *run)
{
    return run->result->setup_seconds + clock_seconds() - run->started;
}

static Status add_own_row(Passes *run, double residual, double error)
{
    Result *result = run->result;
    const Observer *observer = &run->job->observer;
    const HistoryRow row = {
        .iteration = result->iterations,
        .residual = residual,
        .relative_residual = residual == 0 ? 0 : residual / result->reference,
        .error = error,
        .seconds = seconds_so_far(run),
        .multiplications = NAN,
    };
    TRY(result_add_row(result, row));
    return observer->row ? observer->row(observer->context, result) : OK;
}

Status passes_add_row(Passes *run, double residual, double error)
{
    return ranks_agree(add_own_row(run, residual, error));
}

Status passes_form_trial(const Passes *run, Vec y)
{
    const Dense *x = &run->result->x;
    const double *values;
    TRY_PETSC(VecGetArrayRead(y, &values));
    vector_add_scaled(x->rows, run->unit / run->judge.system->unit, values, x->value, run->trial);
    TRY_PETSC(VecRestoreArrayRead(y, &values));
    return OK;
}

/* Clocks and signals differ from rank to rank. One reduction a step shares them, and `own`. */
static Status share_ending(Result *result, Status own)
{
    const int first = ranks_first(own != OK || result->outcome != OUTCOME_RUNNING);
    if (first < 0)
        return OK;
    ranks_broadcast(first, &result->outcome, sizeof result->outcome);
    ranks_broadcast(first, result->message, sizeof result->message);
    return ranks_agree(own);
}

void passes_check_limits(const Passes *run)
{
    check_limits(&run->job->controls, seconds_so_far(run), run->result);
    share_ending(run->result, OK);
}

static Status form_iterate(const Passes *run)
{
    Vec y;
    TRY_PETSC(KSPBuildSolution(run->setup->ksp, run->formed, &y));
    return passes_form_trial(run, y);
}

typedef struct {
    double residual, error;
    bool ends_pass; /* the goal is reached, or no more can be gained */
} Step;

/* Without the iterate, an estimate is followed well past the goal, lest passes grow ever shorter.
 */
static Step trust_norm(const Passes *run, double norm)
{
    const double residual = norm * run->ratio;
    const double margin = run->norm_is_exact ? 1 : MILESTONE;
    return (Step){residual, NAN, residual <= margin * run->result->target};
}

static Status measure_step(Passes *run, double norm, Step *step)
{
    const Controls *controls = &run->job->controls;
    const bool tests_recurrence = controls->norm == NORM_2 && controls->stop == STOP_ON_RESIDUAL;
    const bool promising = norm * run->ratio <= run->result->target;
    const bool checks = !run->norm_is_exact && (promising || norm <= MILESTONE * run->checked);
    *step = (Step){norm * run->ratio, NAN, promising};
    if (!checks && tests_recurrence && !controls->true_residual) {
        if (run->job->follows_error && run->judge.exact) {
            TRY(form_iterate(run));
            step->error = judge_error(&run->judge, run->trial);
        }
        return OK;
    }
    Verdict verdict;
    TRY(form_iterate(run));
    TRY(judge_iterate(&run->judge, run->trial, run->trial_r, &verdict));
    *step = (Step){verdict.residual, verdict.error, has_converged(verdict, run->result)};
    if (tests_recurrence && checks) {
        /* An estimate that falls while the truth stays has drifted. */
        step->ends_pass |= promising && verdict.tested > 0.9 * run->missed;
        run->missed = promising ? verdict.tested : run->missed;
        run->ratio = verdict.tested / norm;
        run->checked = norm;
    } else if (tests_recurrence) {
        step->ends_pass |= promising;
    }
    return OK;
}

static Status record(Passes *run, double norm, bool *ends_pass)
{
    Result *result = run->result;
    const Job *job = run->job;
    Step step = trust_norm(run, norm);
    if (!run->setup->translation.hides_iterate)
        TRY(measure_step(run, norm, &step));
    result->iterations++;
    const Status own = isfinite(step.residual) ? add_own_row(run, step.residual, step.error) : OK;
    /* Below the rounding of its own right-hand side, a recurrence says nothing. */
    *ends_pass = step.ends_pass || norm <= 1e-2 * DBL_EPSILON * run->first;
    if (!*ends_pass && own == OK) {
        check_limits(&job->controls, seconds_so_far(run), result);
        if (result->outcome == OUTCOME_RUNNING && job->give_up &&
            job->give_up(job->give_up_context, result))
            result_end(result, OUTCOME_STAGNATED, "it converges too slowly");
    }
    return share_ending(result, own);
}

/* Some types call more than once in an iteration: at a restart, or after half a step. */
PetscErrorCode passes_test(KSP ksp, PetscInt steps, PetscReal norm, KSPConvergedReason *reason,
                           void *passes)
{
    (void)ksp;
    Passes *run = passes;
    bool ends_pass = norm == 0;
    if (run->recorded < 0) {
        run->recorded = steps;
        run->first = run->checked = norm;
        run->ratio = run->verdict.residual_2 / norm;
        run->missed = INFINITY;
    } else if (!(norm < DIVERGED * run->first)) {
        result_end(run->result, OUTCOME_DIVERGED,
                   "the iteration diverges; try -a gmres, or no options");
    } else if (steps >= run->recorded + run->setup->translation.stride) {
        run->recorded = steps;
        run->status = record(run, norm, &ends_pass);
    }
    const bool stops = ends_pass || run->status != OK || run->result->outcome != OUTCOME_RUNNING;
    *reason = stops ? KSP_CONVERGED_ITS : KSP_CONVERGED_ITERATING;
    return 0;
}
