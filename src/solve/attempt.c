/* The run of one plan: verify, set up, iterate, verify. */
#include "solve/run.h"

#include "base/interrupt.h"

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

    result->reference = of_zero.judged > 0 ? of_zero.judged : run->verdict.judged;
    result->yardstick = tests_error(controls) ? run->verdict.tested : result->reference;
    const bool in_units = is_least_squares(&run->verifier) && !tests_error(controls);
    result->target = fmax(controls->tol * result->yardstick,
                          in_units ? controls->atol / run->verifier.unit : controls->atol);
    return OK;
}

static Status begin(const Solver *solver, Run *run)
{
    const System *system = solver->system;
    const Csr *a = &system->a;
    Result *result = run->result;
    run->verifier = (Verifier){a, dense_column(&system->b, run->job->column),
                               dense_column(&system->exact, run->job->column), &run->job->controls,
                               .unit = unit_of(solver->properties.largest_entry)};
    if (!run->verifier.exact && tests_error(&run->job->controls))
        return fail(FAIL_USAGE, "a test of the error needs the known solution: give -e FILE");
    if (run->verifier.exact || is_least_squares(&run->verifier))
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
    const bool on_left = plan->side == SIDE_LEFT && spec_has_trait(&plan->accelerator, TAKES_SIDE);
    if (p->m.varies && (on_left || !spec_has_trait(&plan->accelerator, IS_FLEXIBLE)))
        TRY(note(&result->notes, NOTE_WARNING,
                 "this preconditioner changes from step to step, which %s does not expect%s; "
                 "try -a fgmres or -a fcg",
                 plan->accelerator.method->name, on_left ? " on the left" : ""));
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
    result->relative_residual = verdict->judged == 0 ? 0 : verdict->judged / result->reference;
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
    TRY(begin(solver, run));
    if (!has_converged(run->verdict, result))
        TRY(set_up(solver, plan, run));
    if (observer->iterating && result->outcome == OUTCOME_RUNNING)
        TRY(observer->iterating(observer->context, result));
    if (result->history_rows == 0)
        TRY(run_add_row(run, &run->verdict));
    if (run->prepared)
        TRY(run_passes(run));
    finish(solver, run);
    if (is_least_squares(&run->verifier))
        TRY(note(&result->notes, NOTE_REASON,
                 "least squares: the relative residual is |A^H r| / |A^H b|, with r = b - A x"));
    return result->outcome == OUTCOME_CONVERGED ? OK : run_diagnose(run);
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
