/* The run of one plan: judge, set up, iterate, judge. */
#include "petsc/attempt.h"

#include "base/clock.h"
#include "base/interrupt.h"
#include "kernel/vector.h"
#include "petsc/run.h"

/* So many passes in a row that each leave more than PROGRESS of the residual end an attempt. */
enum { IDLE_PASSES = 3 };
static const double PROGRESS = 0.9;

static Status allocate_vectors(Index rows, Passes *run)
{
    if (!run->result->x.value)
        TRY(dense_zeros(run->result->pool, rows, 1, FIELD_REAL, &run->result->x));
    TRY(ALLOCATE(run->pool, run->r, rows));
    TRY(ALLOCATE(run->pool, run->trial, rows));
    return ALLOCATE(run->pool, run->trial_r, rows);
}

static Status begin(const Distributed *system, Passes *run)
{
    Result *result = run->result;
    const Controls *controls = &run->job->controls;
    const bool continues = result->x.value != NULL;
    TRY(ranks_agree(allocate_vectors(system->rows, run)));
    TRY(judge_begin(run->pool, system, run->job, &run->judge));
    TRY(judge_iterate(&run->judge, result->x.value, run->r, &run->verdict));
    if (continues)
        return OK;
    const double of_zero = run->verdict.residual;
    if (system->x0.columns > 0) {
        vector_copy(system->rows, dense_column(&system->x0, run->job->column), result->x.value);
        TRY(judge_iterate(&run->judge, result->x.value, run->r, &run->verdict));
    }
    if (!isfinite(run->verdict.tested) || !isfinite(of_zero))
        return fail(FAIL_INPUT, "the first residual, b - A x0, overflows");
    result->reference = of_zero > 0 ? of_zero : run->verdict.residual;
    result->yardstick = tests_error(controls) ? run->verdict.tested : result->reference;
    result->target = fmax(controls->tol * result->yardstick, controls->atol);
    return OK;
}

static Status notify(Status (*listener)(void *, const Result *), const Passes *run)
{
    return ranks_agree(listener ? listener(run->job->observer.context, run->result) : OK);
}

static Status set_up(Distributed *system, const Translation *translation, Passes *run)
{
    Result *result = run->result;
    TRY(notify(run->job->observer.setting_up, run));
    const double start = clock_seconds();
    const Status status = setup_find(system, translation, &run->setup);
    const double seconds = clock_seconds() - start;
    run->started += seconds;
    result->setup_seconds += status == OK ? run->setup->seconds : seconds;
    if (status == FAIL_METHOD) {
        const bool interrupted = ranks_first(interrupt_requested()) >= 0;
        result_end(result, interrupted ? OUTCOME_INTERRUPTED : OUTCOME_SETUP_FAILED, "%s",
                   failure_message());
        return OK;
    }
    TRY(status);
    if (run->setup->entries >= 0)
        result->fill = (double)run->setup->entries / (double)MAX(system->entries, 1);
    return ranks_agree(notes_append(&result->notes, &run->setup->notes));
}

static Status prepare_passes(Passes *run)
{
    KSP ksp = run->setup->ksp;
    KSPNormType norm;
    PetscBool is_direct;
    TRY_PETSC(KSPGetNormType(ksp, &norm));
    TRY_PETSC(PetscObjectTypeCompare((PetscObject)ksp, KSPPREONLY, &is_direct));
    if (norm == KSP_NORM_NONE && !is_direct)
        return fail(FAIL_USAGE, "the stopping test needs a norm: give another -ksp_norm_type");
    run->norm_is_exact = norm == KSP_NORM_UNPRECONDITIONED && !run->setup->translation.inexact_norm;
    Vec *const vectors[] = {&run->rhs, &run->correction, &run->formed};
    for (size_t k = 0; k < COUNT_OF(vectors); k++) {
        TRY_PETSC(VecCreateMPI(PETSC_COMM_WORLD, run->result->x.rows, PETSC_DETERMINE, vectors[k]));
        TRY(pool_keep_object(run->pool, *vectors[k]));
    }
    TRY_PETSC(KSPSetInitialGuessNonzero(ksp, PETSC_FALSE));
    TRY_PETSC(KSPSetTolerances(ksp, 0, 0, PETSC_DEFAULT, PETSC_MAX_INT / 2));
    TRY_PETSC(KSPSetConvergenceTest(ksp, passes_test, run, NULL));
    return OK;
}

static Status solve_for_residual(Passes *run)
{
    double *rhs;
    run->unit = ldexp(1, MAX(ilogb(fmax(run->verdict.residual_2, DBL_MIN)), DBL_MIN_EXP));
    TRY_PETSC(VecGetArrayWrite(run->rhs, &rhs));
    vector_scale(run->result->x.rows, 1 / run->unit, run->r, rhs);
    TRY_PETSC(VecRestoreArrayWrite(run->rhs, &rhs));
    run->recorded = -1;
    TRY_PETSC(KSPSolve(run->setup->ksp, run->rhs, run->correction));
    return run->status;
}

/* Some of PETSc's reasons end the run; after the others a fresh start may help. */
static void heed_reason(Passes *run, KSPConvergedReason reason)
{
    Result *result = run->result;
    run->broke_down = reason < 0;
    if (result->outcome != OUTCOME_RUNNING)
        return;
    if (reason == KSP_DIVERGED_INDEFINITE_MAT || reason == KSP_DIVERGED_INDEFINITE_PC)
        result_end(result, OUTCOME_BREAKDOWN, "the %s is not definite; try -a gmres, or no options",
                   reason == KSP_DIVERGED_INDEFINITE_PC ? "preconditioner"
                                                        : "matrix or the preconditioner");
    else if (reason == KSP_DIVERGED_PC_FAILED)
        result_end(result, OUTCOME_BREAKDOWN,
                   "the preconditioner failed; try another, or no options");
}

/* Where a limit stopped a method that lowers the error, its last iterate is the best even if the
 * residual has risen. */
static void accept_if_better(Passes *run, Verdict verdict)
{
    Result *result = run->result;
    const Outcome outcome = result->outcome;
    const bool at_limit = outcome == OUTCOME_MAX_ITERATIONS || outcome == OUTCOME_TIME_LIMIT ||
                          outcome == OUTCOME_INTERRUPTED;
    const bool trusts_last = at_limit && spec_has_trait(&result->plan.accelerator, LOWERS_ERROR);
    if (!(verdict.tested < run->verdict.tested * (trusts_last ? 1e3 : 1)))
        return;
    vector_copy(result->x.rows, run->trial, result->x.value);
    vector_copy(result->x.rows, run->trial_r, run->r);
    run->verdict = verdict;
}

static Status run_pass(Passes *run)
{
    KSPConvergedReason reason;
    PetscInt steps;
    Verdict verdict;
    const Status status = solve_for_residual(run);
    if (status == FAIL_METHOD) {
        result_end(run->result, OUTCOME_BREAKDOWN, "%s", failure_message());
        return OK;
    }
    TRY(status);
    TRY_PETSC(KSPGetConvergedReason(run->setup->ksp, &reason));
    TRY_PETSC(KSPGetIterationNumber(run->setup->ksp, &steps));
    heed_reason(run, reason);
    TRY(passes_form_trial(run, run->correction));
    TRY(judge_iterate(&run->judge, run->trial, run->trial_r, &verdict));
    accept_if_better(run, verdict);
    /* A direct solve, or a step that ends exactly, is never shown to the stopping test. */
    if (steps <= MAX(run->recorded, 0) || verdict.tested != run->verdict.tested)
        return OK;
    run->result->iterations++;
    return passes_add_row(run, verdict.residual, verdict.error);
}

static void end_without_progress(const Passes *run)
{
    const Verdict *verdict = &run->verdict;
    const bool is_rounding = verdict->residual_2 <= 10 * verdict->rounding;
    const double attainable = 2 * verdict->tested / run->result->yardstick;
    const char *cause = "PETSc's recurrence broke down; try -a gmres, or no options";
    result_end_stalled(run->result, is_rounding && attainable < 1 ? attainable : 0,
                       OUTCOME_BREAKDOWN, run->broke_down ? cause : NULL);
}

static Status iterate(Passes *run)
{
    Result *result = run->result;
    TRY(prepare_passes(run));
    run->setup->products = 0;
    for (int idle = 0; !has_converged(run->verdict, result);) {
        if (result->outcome == OUTCOME_RUNNING)
            passes_check_limits(run);
        if (result->outcome == OUTCOME_RUNNING && idle == IDLE_PASSES)
            end_without_progress(run);
        if (result->outcome != OUTCOME_RUNNING)
            break;
        const double before = run->verdict.tested;
        TRY(run_pass(run));
        const double after = run->verdict.tested;
        idle = after == before ? IDLE_PASSES : after > PROGRESS * before ? idle + 1 : 0;
    }
    result->matvecs += run->setup->products;
    return OK;
}

static double max_norm(const Passes *run, const double *v)
{
    return ranks_max(vector_max_norm(run->result->x.rows, v));
}

static void finish(const Distributed *system, const Passes *run)
{
    Result *result = run->result;
    if (has_converged(run->verdict, result))
        result_end(result, OUTCOME_CONVERGED, "%s", "");
    result->residual = run->verdict.residual;
    result->relative_residual = result->residual == 0 ? 0 : result->residual / result->reference;
    result->attainable = run->verdict.rounding / result->reference;
    result->error = run->verdict.error;
    const double of_x = max_norm(run, result->x.value), of_b = max_norm(run, run->judge.b);
    const double of_r = max_norm(run, run->r);
    const long double size = (long double)system->properties.largest_row_sum * of_x + of_b;
    result->backward_error = size == 0 ? 0 : (double)(of_r / size);
}

static Status check_controls(const Translation *translation, const Controls *controls)
{
    const char *option = controls->true_residual           ? "--true-residual"
                         : controls->stop == STOP_ON_ERROR ? "--stop error"
                         : controls->norm != NORM_2        ? "this --norm"
                                                           : NULL;
    char name[SPEC_TEXT];
    if (option && translation->hides_iterate)
        return fail(FAIL_USAGE, "%s needs each iterate, which PETSc's %s does not show", option,
                    spec_format(&translation->plan.accelerator, name));
    return OK;
}

static Status run_plan(Distributed *system, const Translation *translation, Passes *run)
{
    Result *result = run->result;
    const Csr shape = {.rows = system->n, .columns = system->n, .field = FIELD_REAL};
    TRY(check_controls(translation, &run->job->controls));
    TRY(ranks_agree(plan_check(&result->plan, &shape, &system->properties, &result->notes)));
    TRY(begin(system, run));
    if (!has_converged(run->verdict, result))
        TRY(set_up(system, translation, run));
    if (result->outcome == OUTCOME_RUNNING)
        TRY(notify(run->job->observer.iterating, run));
    if (result->history_rows == 0)
        TRY(passes_add_row(run, run->verdict.residual, run->verdict.error));
    if (run->setup)
        TRY(iterate(run));
    finish(system, run);
    return OK;
}

Status distributed_attempt(Distributed *system, const Translation *translation, const Job *job,
                           Result *result)
{
    Passes run = {job, result, .started = clock_seconds() - result->solve_seconds};
    result->plan = translation->plan;
    result->outcome = OUTCOME_RUNNING;
    result->fill = NAN;
    TRY(ranks_agree(pool_create(system->pool, &run.pool)));
    const Status status = run_plan(system, translation, &run);
    pool_free(run.pool);
    result->solve_seconds = clock_seconds() - run.started;
    return status;
}
