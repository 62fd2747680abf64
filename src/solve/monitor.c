/* The stopping test that all accelerators share, and the history. */
#include "solve/run.h"

#include "base/clock.h"
#include "base/interrupt.h"
#include "kernel/work.h"

/* Growth beyond this has wiped out the digits that a recovery would need. */
static const double DIVERGED = 1e14;

/* An estimate is checked, and an iterate kept, each time the residual has fallen by this. */
static const double MILESTONE = 0.1;

static double solve_seconds(const Run *run)
{
    return clock_seconds() - run->started;
}

Status run_add_row(Run *run, double residual, double error)
{
    Result *result = run->result;
    const HistoryRow row = {
        .iteration = result->iterations,
        .residual = residual,
        .relative_residual = residual == 0 ? 0 : residual / result->reference,
        .error = error,
        .seconds = result->setup_seconds + solve_seconds(run),
        .multiplications = run->multiplications,
    };
    TRY(result_add_row(result, row));
    const Observer *observer = &run->job->observer;
    return observer->row ? observer->row(observer->context, result) : OK;
}

Verdict run_try_correction(const Run *run, const Scalar *y)
{
    if (run->working_unit != 1) {
        vector_scale(run->it.n, run->working_unit, y, run->rescaled);
        y = run->rescaled;
    }
    const Scalar *correction = prepared_up(run->prepared, run->r, y, run->trial);
    vector_add_scaled(run->result->x.rows, run->unit, correction, run->result->x.value, run->trial);
    return verify(&run->verifier, run->trial, run->trial_r);
}

void run_check_limits(const Run *run)
{
    Result *result = run->result;
    const Controls *controls = &run->job->controls;
    if (interrupt_requested())
        result_end(result, OUTCOME_INTERRUPTED, "interrupted; -x resumes from the -o file");
    else if (result->iterations >= controls->max_iterations)
        result_end(result, OUTCOME_MAX_ITERATIONS,
                   "no convergence in %lld iterations; raise -m or try a stronger preconditioner",
                   (long long)controls->max_iterations);
    else if (result->setup_seconds + solve_seconds(run) >= controls->max_seconds)
        result_end(result, OUTCOME_TIME_LIMIT,
                   "no convergence in %g s; raise --max-time or try a stronger preconditioner",
                   controls->max_seconds);
}

static Verdict measure_iterate(Run *run)
{
    const Iteration *it = &run->it;
    if (!it->form_iterate)
        return run_try_correction(run, it->x);
    if (!run->formed)
        run->status = ALLOCATE(run->pool, run->formed, it->n);
    if (run->status != OK)
        return run->verdict;
    it->form_iterate(it->iterate_state, run->formed);
    return run_try_correction(run, run->formed);
}

static void keep_milestone(Run *run, double norm)
{
    const Iteration *it = &run->it;
    if (it->form_iterate || spec_has_trait(it->spec, LOWERS_ERROR) ||
        norm > MILESTONE * fmin(run->kept_norm, 1))
        return;
    if (!run->kept)
        run->status = ALLOCATE(run->pool, run->kept, it->n);
    if (run->status != OK)
        return;
    vector_copy(it->n, it->x, run->kept);
    run->kept_norm = norm;
}

/* Records the iteration, and gives whether the pass has reached its goal or can gain no more. */
static bool record(Run *run, double norm)
{
    const Controls *controls = &run->job->controls;
    const Result *result = run->result;
    const bool tests_recurrence = controls->norm == NORM_2 && controls->stop == STOP_ON_RESIDUAL;
    const bool exact = run->ratio_is_exact && !run->it.estimates_norm;
    const bool promising = norm * run->ratio <= result->target;
    const bool checks = !exact && (promising || norm <= MILESTONE * run->checked);
    double residual = norm * run->ratio, error = NAN;
    bool over = promising;

    if (checks || !tests_recurrence || controls->true_residual || run->job->follows_error) {
        const Verdict verdict = measure_iterate(run);
        error = verdict.error;
        if (checks || !tests_recurrence || controls->true_residual)
            residual = verdict.residual;
        if (!tests_recurrence) {
            over = has_converged(verdict, result);
        } else if (checks) {
            /* An estimate that falls while the truth stays has drifted. */
            const bool drifted = promising && verdict.tested > 0.9 * run->missed;
            over = has_converged(verdict, result) || drifted;
            run->missed = promising ? verdict.tested : run->missed;
            run->ratio = verdict.tested / norm;
            run->checked = norm;
        }
    }
    if (run->status == OK && isfinite(residual))
        run->status = run_add_row(run, residual, error);
    /* Below the rounding of its own right-hand side, a recurrence says nothing. */
    return over || norm <= 1e-2 * DBL_EPSILON;
}

bool run_monitor(Iteration *it, double residual_norm)
{
    Run *run = it->monitor_state;
    Result *result = run->result;
    if (!(residual_norm < DIVERGED)) {
        result_end(result, OUTCOME_DIVERGED, "the iteration diverges; try -a gmres, or no options");
        return true;
    }
    result->iterations++;
    run->multiplications += (double)(work_total() - run->counted) / result->x.rows;
    const bool over = record(run, residual_norm);
    if (!over) {
        keep_milestone(run, residual_norm);
        run_check_limits(run);
        if (result->outcome == OUTCOME_RUNNING && run->job->give_up &&
            run->job->give_up(run->job->give_up_context, result))
            result_end(result, OUTCOME_STAGNATED, "it converges too slowly");
    }
    run->counted = work_total();
    return over || run->status != OK || result->outcome != OUTCOME_RUNNING;
}
