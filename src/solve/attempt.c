/* The run of one plan: verify, set up, iterate, verify. */
#include "solve/run.h"

#include "base/clock.h"
#include "base/interrupt.h"
#include "kernel/work.h"

/* So many passes in a row that each leave more than PROGRESS of the residual end an attempt. */
enum { IDLE_PASSES = 3 };
static const double PROGRESS = 0.9;

/* The power of two nearest below a norm: dividing by it changes no digit. */
static double unit_of(double norm)
{
    return is_divisor(norm) ? ldexp(1, MAX(ilogb(norm), DBL_MIN_EXP)) : 1;
}

static Status start_from_x0(const System *system, Run *run)
{
    Result *result = run->result;
    const Controls *controls = &run->job->controls;
    const Scalar *x0 = dense_column(&system->x0, run->job->column);
    TRY(dense_zeros(result->pool, system->a.columns, 1, SCALAR_FIELD, &result->x));
    const Verdict of_zero = verify(&run->verifier, NULL, run->r);
    if (x0)
        vector_copy(result->x.rows, x0, result->x.value);
    run->verdict = x0 ? verify(&run->verifier, x0, run->r) : of_zero;
    if (!isfinite(run->verdict.tested) || !isfinite(of_zero.residual))
        return fail(FAIL_INPUT, "the first residual, b - A x0, overflows");

    result->reference = of_zero.residual > 0 ? of_zero.residual : run->verdict.residual;
    const bool tests_error = controls->stop == STOP_ON_ERROR || controls->norm == NORM_ENERGY;
    const double first = tests_error ? run->verdict.tested : result->reference;
    result->target = fmax(controls->tol * first, controls->atol);
    return OK;
}

static Status begin(const System *system, Run *run)
{
    const Csr *a = &system->a;
    Result *result = run->result;
    run->verifier =
        (Verifier){a, dense_column(&system->b, run->job->column),
                   dense_column(&system->exact, run->job->column), .controls = &run->job->controls};
    if (run->verifier.exact)
        TRY(ALLOCATE(run->pool, run->verifier.work, (Offset)a->columns + a->rows));
    TRY(ALLOCATE(run->pool, run->r, a->rows));
    if (!result->x.value)
        return start_from_x0(system, run);
    run->verdict = verify(&run->verifier, result->x.value, run->r);
    if (result->history_rows > 0)
        run->multiplications = result->history[result->history_rows - 1].multiplications;
    return OK;
}

static Status set_up(Solver *solver, const Plan *plan, Run *run)
{
    Result *result = run->result;
    const Observer *observer = &run->job->observer;
    if (observer->setting_up)
        TRY(observer->setting_up(observer->context, result));
    const double start = clock_seconds();
    Prepared *p;
    const Status status = prepare(solver, plan, &p);
    const double seconds = clock_seconds() - start;
    run->started += seconds;
    result->setup_seconds += status == OK ? p->seconds : seconds;
    if (status == FAIL_METHOD) {
        result_end(result, interrupt_requested() ? OUTCOME_INTERRUPTED : OUTCOME_SETUP_FAILED, "%s",
                   failure_message());
        return OK;
    }
    TRY(status);
    run->prepared = p;
    result->plan.preconditioner = p->plan.preconditioner;
    result->plan.then = p->plan.then;
    result->plan.plus = p->plan.plus;
    result->fill = (double)p->m.entries / (double)MAX(csr_entries(&solver->system->a), 1);
    TRY(notes_append(&result->notes, &p->notes));
    if (p->m.varies && !spec_has_trait(&plan->accelerator, IS_FLEXIBLE))
        TRY(note(&result->notes, NOTE_WARNING,
                 "this preconditioner changes from step to step, which %s does not expect; "
                 "try -a fgmres or -a fcg",
                 plan->accelerator.method->name));
    return OK;
}

static Status allocate_iteration(Run *run)
{
    const Csr *a = run->verifier.a;
    Iteration *it = &run->it;
    *it = prepared_iteration(run->prepared, &run->result->plan, run->pool, &run->result->notes);
    it->monitor = run_monitor;
    it->monitor_state = run;
    TRY(ALLOCATE(run->pool, it->x, it->n));
    TRY(ALLOCATE(run->pool, run->trial, a->columns));
    TRY(ALLOCATE(run->pool, run->trial_r, a->rows));
    if (run->prepared->norm_factor == 1 && !it->left.apply && !run->result->plan.reduce)
        return OK;
    TRY(ALLOCATE(run->pool, run->rhs, it->rows));
    return ALLOCATE(run->pool, run->rescaled, it->n);
}

/* Turns the true residual into the accelerator's b, and gives the norm of that. */
static double begin_pass(Run *run)
{
    Iteration *it = &run->it;
    run->unit = unit_of(run->verdict.residual_2);
    vector_scale(run->verifier.a->rows, 1 / run->unit, run->r, run->r);
    it->b = prepared_down(run->prepared, run->r);
    if (it->left.apply) {
        operator_apply(it->left, it->left_part, it->b, run->rhs);
        it->b = run->rhs;
    }
    double norm = vector_norm(it->rows, it->b);
    run->working_unit = run->rhs ? unit_of(norm) : 1;
    if (run->rhs) {
        vector_scale(it->rows, 1 / run->working_unit, it->b, run->rhs);
        it->b = run->rhs;
        norm /= run->working_unit;
    }
    run->ratio_is_exact = run->prepared->norm_factor != 0 && !it->left.apply;
    run->ratio = run->ratio_is_exact ? run->unit * (run->working_unit * run->prepared->norm_factor)
                                     : run->verdict.residual_2 / norm;
    run->checked = norm;
    run->missed = run->kept_norm = INFINITY;
    return norm;
}

/* Makes the trial the new x if its tested quantity is below `bound`. */
static bool accept_below(Run *run, Verdict verdict, double bound)
{
    if (!(verdict.tested < bound))
        return false;
    vector_copy(run->result->x.rows, run->trial, run->result->x.value);
    Scalar *old_r = run->r;
    run->r = run->trial_r;
    run->trial_r = old_r;
    run->verdict = verdict;
    return true;
}

/* Chooses among x, the last iterate and the one kept on the way. Where a limit stopped a method
 * that lowers the error, its last iterate is the best even if the residual has risen. */
static void end_pass(Run *run)
{
    const Outcome outcome = run->result->outcome;
    const bool at_limit = outcome == OUTCOME_MAX_ITERATIONS || outcome == OUTCOME_TIME_LIMIT ||
                          outcome == OUTCOME_INTERRUPTED;
    const bool trusts_last = at_limit && spec_has_trait(run->it.spec, LOWERS_ERROR);
    const double bound = run->verdict.tested * (trusts_last ? 1e3 : 1);
    Verdict last = run_try_correction(run, run->it.x);
    if (!has_converged(last, run->result) && run->kept_norm * run->ratio < 0.5 * last.tested) {
        const Verdict kept = run_try_correction(run, run->kept);
        if (kept.tested < last.tested && accept_below(run, kept, bound))
            return;
        last = run_try_correction(run, run->it.x);
    }
    if (!accept_below(run, last, bound))
        vector_scale(run->verifier.a->rows, run->unit, run->r, run->r);
}

static void end_without_progress(Run *run)
{
    Result *result = run->result;
    const double attainable = run->verdict.rounding / result->reference;
    if (run->verdict.residual_2 <= 10 * run->verdict.rounding)
        result_end(result, OUTCOME_STAGNATED,
                   "the tolerance is below what rounding allows here; -t %.0e is attainable",
                   2 * fmax(attainable, run->verdict.residual / result->reference));
    else if (run->it.restart_cause)
        result_end(result, OUTCOME_BREAKDOWN, "%s; try -a gmres, or no options",
                   run->it.restart_cause);
    else
        result_end(result, OUTCOME_STAGNATED,
                   "the true residual has stopped falling; try a stronger preconditioner");
}

static Status run_pass(Run *run)
{
    Result *result = run->result;
    const double norm = begin_pass(run);
    run->counted = work_total();
    Status status = OK;
    if (is_divisor(norm))
        status = accel_run(&run->it);
    else
        vector_zero(run->it.n, run->it.x);
    if (status == FAIL_METHOD)
        result_end(result, OUTCOME_BREAKDOWN, "%s", failure_message());
    else
        TRY(status);
    TRY(run->status);
    end_pass(run);
    return OK;
}

static void improve_start(Run *run)
{
    begin_pass(run);
    run->working_unit = 1;
    operator_apply(run->prepared->m.start, APPLY_WHOLE, prepared_down(run->prepared, run->r),
                   run->it.x);
    if (!accept_below(run, run_try_correction(run, run->it.x), INFINITY))
        vector_scale(run->verifier.a->rows, run->unit, run->r, run->r);
}

static Status iterate(Run *run)
{
    Result *result = run->result;
    TRY(allocate_iteration(run));
    if (run->prepared->m.start.apply)
        improve_start(run);
    for (int idle = 0; !has_converged(run->verdict, result);) {
        if (result->outcome == OUTCOME_RUNNING)
            run_check_limits(run);
        if (result->outcome == OUTCOME_RUNNING && idle == IDLE_PASSES)
            end_without_progress(run);
        if (result->outcome != OUTCOME_RUNNING)
            break;
        const double before = run->verdict.tested;
        TRY(run_pass(run));
        /* From an unchanged x, another pass would only repeat this one. */
        idle = run->verdict.tested == before             ? IDLE_PASSES
               : run->verdict.tested > PROGRESS * before ? idle + 1
                                                         : 0;
    }
    result->matvecs += run->it.matvecs;
    result->condition_estimate = run->it.condition_estimate > 0 ? run->it.condition_estimate : NAN;
    return OK;
}

static void finish(const Solver *solver, const Run *run)
{
    Result *result = run->result;
    const Verdict *verdict = &run->verdict;
    const Index rows = run->verifier.a->rows;
    if (has_converged(*verdict, result))
        result_end(result, OUTCOME_CONVERGED, "%s", "");
    result->residual = verdict->residual;
    result->relative_residual = verdict->residual == 0 ? 0 : verdict->residual / result->reference;
    result->attainable = verdict->rounding / result->reference;
    result->error = verdict->error;
    /* Rigal & Gaches: |r| / (|A| |x| + |b|), in the max norm. */
    const long double size = (long double)solver->properties.largest_row_sum *
                                 vector_max_norm(result->x.rows, result->x.value) +
                             vector_max_norm(rows, run->verifier.b);
    result->backward_error = size == 0 ? 0 : (double)(vector_max_norm(rows, run->r) / size);
}

static Status run_plan(Solver *solver, const Plan *plan, Run *run)
{
    Result *result = run->result;
    const Observer *observer = &run->job->observer;
    TRY(plan_check(plan, &solver->system->a, &solver->properties, &result->notes));
    TRY(begin(solver->system, run));
    if (!has_converged(run->verdict, result))
        TRY(set_up(solver, plan, run));
    if (observer->iterating && result->outcome == OUTCOME_RUNNING)
        TRY(observer->iterating(observer->context, result));
    if (result->history_rows == 0)
        TRY(run_add_row(run, run->verdict.residual, run->verdict.error));
    if (run->prepared)
        TRY(iterate(run));
    finish(solver, run);
    return OK;
}

Status PER_FIELD(attempt)(Solver *solver, const Plan *plan, const Job *job, Result *result)
{
    Run run = {job, result, .started = clock_seconds() - result->solve_seconds};
    result->plan = *plan;
    result->outcome = OUTCOME_RUNNING;
    result->fill = NAN;
    TRY(pool_create(solver->pool, &run.pool));
    const Status status = run_plan(solver, plan, &run);
    pool_free(run.pool);
    result->solve_seconds = clock_seconds() - run.started;
    return status;
}
