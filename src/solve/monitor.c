/* The stopping test that all accelerators share, and the history. */
#include "solve/run.h"

#include "kernel/work.h"
#include "solve/limits.h"

/* Far from normal, a convergent iteration can first grow by many orders of magnitude. */
static const double DIVERGED = 1e30;

/* A vector this short stays in the cache, so that a copy at each new record costs little. */
enum { CHEAP_COPY = 1 << 14 };

enum { STEPS_BETWEEN_LOOKS = 24 };

Status run_add_row(Run *run, const Verdict *verdict)
{
    Result *result = run->result;
    const HistoryRow row = {
        .iteration = result->iterations,
        .residual = verdict->residual,
        .relative_residual = verdict->judged == 0 ? 0 : verdict->judged / result->reference,
        .error = verdict->error,
        .seconds = run_seconds(run),
        .multiplications = run->multiplications,
    };
    TRY(result_add_row(result, row));
    const Observer *observer = &run->job->observer;
    return observer->row ? observer->row(observer->context, result) : OK;
}

/* Writes the accelerator's iterate to *copy, which gets its memory on first use. */
static Status copy_iterate(const Run *run, Scalar **copy)
{
    const Iteration *it = &run->it;
    if (!*copy)
        TRY(ALLOCATE(run->pool, *copy, it->n));
    if (it->form_iterate)
        it->form_iterate(it->iterate_state, *copy);
    else
        vector_copy(it->n, it->x, *copy);
    return OK;
}

static Status measure_iterate(Run *run, Verdict *verdict)
{
    const Iteration *it = &run->it;
    if (!run->trial.x) {
        TRY(ALLOCATE(run->pool, run->trial.x, run->verifier.a->columns));
        TRY(ALLOCATE(run->pool, run->trial.r, run->verifier.a->rows));
    }
    if (it->form_iterate)
        TRY(copy_iterate(run, &run->formed));
    *verdict = run_try_correction(run, it->form_iterate ? run->formed : it->x, run->trial);
    return OK;
}

/* The 2-norm of the user's residual as the recurrence has it, or NaN. */
static double recurred_residual(const Run *run, double norm)
{
    const PassState *pass = &run->pass;
    if (run->knowledge == KNOWN_BY_PRODUCT)
        return NAN;
    if (run->knowledge == KNOWN_BY_NORM)
        return norm * (pass->working_unit * run->prepared->norm_factor) * pass->unit;
    vector_multiply(run->it.rows, run->weights, run->it.residual, run->weighted);
    return vector_norm(run->it.rows, run->weighted) * pass->working_unit * pass->unit;
}

/* Keeps each record where that is cheap. Elsewhere nothing is spent until the merit has turned
 * upwards once, and then only on large gains. */
static Status keep_if_best(Run *run, double merit, bool measured)
{
    const Iteration *it = &run->it;
    PassState *pass = &run->pass;
    pass->least_merit = fmin(pass->least_merit, merit);
    pass->has_risen |= merit > 2 * pass->least_merit;
    const bool cheap = measured || (it->n <= CHEAP_COPY && !it->form_iterate);
    const bool cannot_rise = it->minimises && !measured && run->knowledge == KNOWN_BY_NORM;
    const double share = cheap ? 1 - 1e-6 : pass->has_risen ? 0.25 : 0;
    if (cannot_rise || !(merit < share * pass->kept_merit))
        return OK;
    pass->kept_merit = merit;
    return copy_iterate(run, &run->kept);
}

/* Whether the time for a look has come, and the merit has not halved since the last. */
static bool has_levelled_off(PassState *pass)
{
    if (++pass->steps < MAX(pass->next_look, STEPS_BETWEEN_LOOKS))
        return false;
    const double before = pass->looked_merit;
    pass->looked_merit = pass->least_merit;
    pass->next_look = pass->steps + STEPS_BETWEEN_LOOKS + pass->steps / 8;
    return pass->least_merit > before / 2;
}

/* On a plateau, as that of a system with no solution, rounding can take a recurrence away from the
 * truth. This saves what is good before that, and ends the pass after it. */
static Status audit(Run *run, double recurred)
{
    Verdict verdict;
    TRY(measure_iterate(run, &verdict));
    TRY(run_offer(run, run->trial.x, verdict));
    run->pass.has_drifted = verdict.residual_2 > 2 * recurred;
    if (run->pass.kept_merit == 1)
        return OK;
    return run_offer(run, run->trial.x, run_try_correction(run, run->kept, run->trial));
}

/* Adds the iteration to the history, and notes whether the pass has reached its goal. */
static Status record(Run *run, double norm)
{
    const Controls *controls = &run->job->controls;
    Result *result = run->result;
    const double recurred = recurred_residual(run, norm);
    const bool measures = isnan(recurred) || controls->norm != NORM_2 || tests_error(controls);
    Verdict verdict = {.error = NAN};
    if (measures || controls->true_residual || run->job->follows_error)
        TRY(measure_iterate(run, &verdict));
    if (!measures && !controls->true_residual)
        verdict.residual = verdict.judged = recurred;
    if (!isfinite(verdict.judged / result->reference) && verdict.judged != 0) {
        result_end(result, OUTCOME_DIVERGED, "the iterate overflows; try -a gmres, or no options");
        return OK;
    }
    result->iterations++;
    TRY(run_add_row(run, &verdict));

    run->pass.reached_goal =
        recurred <= run->pass.goal || (measures && has_converged(verdict, result));
    if (run->pass.reached_goal)
        return OK;
    TRY(keep_if_best(run, (measures ? verdict.tested : recurred) / run->verdict.tested, measures));
    return has_levelled_off(&run->pass) ? audit(run, recurred) : OK;
}

static void check_patience(const Run *run)
{
    const Job *job = run->job;
    Result *result = run->result;
    check_limits(&job->controls, run_seconds(run), result);
    if (result->outcome == OUTCOME_RUNNING && job->give_up &&
        job->give_up(job->give_up_context, result))
        result_end(result, OUTCOME_STAGNATED, "it converges too slowly");
}

bool run_monitor(Iteration *it, double residual_norm)
{
    Run *run = it->monitor_state;
    Result *result = run->result;
    if (!(residual_norm < DIVERGED)) {
        result_end(result, OUTCOME_DIVERGED, DIVERGENCE);
        return true;
    }
    run->multiplications += (double)(work_total() - run->counted) / result->x.rows;
    run->status = record(run, residual_norm);
    if (run->status != OK || result->outcome != OUTCOME_RUNNING || run->pass.reached_goal)
        return true;
    check_patience(run);
    run->counted = work_total();
    return result->outcome != OUTCOME_RUNNING || run->pass.has_drifted ||
           residual_norm <= run->pass.floor;
}
