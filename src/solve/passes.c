#include "solve/run.h"

#include "kernel/work.h"
#include "solve/limits.h"

/* So many passes in a row that each leave more than PROGRESS of the least residual end a run. */
enum { IDLE_PASSES = 3 };
static const double PROGRESS = 0.9;

/* A pass goes this far below a level of rounding, and no further. */
static const double BELOW_ROUNDING = 1e-2;

/* An iterate this much worse than the best is not worth having, nor going on from. */
static const double LOST = 1e5;

/* The scale of row k of the working system is what becomes of a residual of ones. */
static Status find_weights(Run *run)
{
    const Index rows = run->it.rows;
    TRY(ALLOCATE(run->pool, run->weights, rows));
    TRY(ALLOCATE(run->pool, run->weighted, rows));
    for (Index i = 0; i < rows; i++)
        run->weighted[i] = 1;
    const Scalar *scale = prepared_down(run->prepared, run->weighted);
    for (Index i = 0; i < rows; i++)
        run->weights[i] = 1 / scalar_real(scale[i]);
    run->it.wants_residual = true;
    return OK;
}

static Status make_iteration(Run *run)
{
    const Prepared *p = run->prepared;
    const Plan *plan = &run->result->plan;
    Iteration *it = &run->it;
    *it = prepared_iteration(p, plan, run->pool, &run->result->notes);
    it->monitor = run_monitor;
    it->monitor_state = run;
    TRY(ALLOCATE(run->pool, it->x, it->n));
    if (p->norm_factor != 1 || it->left.apply || plan->reduce) {
        TRY(ALLOCATE(run->pool, run->rhs, it->rows));
        TRY(ALLOCATE(run->pool, run->rescaled, it->n));
    }
    const bool is_scaled = p->norm_factor == 0;
    if (it->left.apply || is_least_squares(&run->verifier) || (is_scaled && plan->reduce))
        run->knowledge = KNOWN_BY_PRODUCT;
    else
        run->knowledge = is_scaled ? KNOWN_BY_WEIGHTS : KNOWN_BY_NORM;
    return run->knowledge == KNOWN_BY_WEIGHTS ? find_weights(run) : OK;
}

/* Divides the residual by its unit, and gives what the transforms make of it. */
static const Scalar *begin_pass(Run *run)
{
    run->pass = (PassState){unit_of(run->verdict.residual_2), .working_unit = 1, .kept_merit = 1,
                            .least_merit = 1, .looked_merit = 1};
    vector_scale(run->verifier.a->rows, 1 / run->pass.unit, run->r, run->r);
    return prepared_down(run->prepared, run->r);
}

/* Gives the accelerator its b, and the norm of that. */
static double hand_over(Run *run, const Scalar *rhs)
{
    Iteration *it = &run->it;
    if (it->left.apply) {
        operator_apply(it->left, it->left_part, rhs, run->rhs);
        rhs = run->rhs;
    }
    const double norm = vector_norm(it->rows, rhs);
    it->b = rhs;
    if (!run->rhs)
        return norm;
    run->pass.working_unit = unit_of(norm);
    vector_scale(it->rows, 1 / run->pass.working_unit, rhs, run->rhs);
    it->b = run->rhs;
    return norm / run->pass.working_unit;
}

/* The residual that a pass aims at: a share of the target, unless rounding comes first. */
static double goal_of(const Run *run, double share)
{
    const Controls *controls = &run->job->controls;
    if (tests_error(controls))
        return 0;
    const double noise = BELOW_ROUNDING * fmin(run->verdict.rounding, run->verdict.residual_2);
    return fmax(noise, share * run->result->target);
}

Verdict run_try_correction(const Run *run, const Scalar *y, Trial trial)
{
    const Dense *x = &run->result->x;
    if (run->pass.working_unit != 1) {
        vector_scale(run->it.n, run->pass.working_unit, y, run->rescaled);
        y = run->rescaled;
    }
    const Scalar *correction = prepared_up(run->prepared, run->r, y, trial.x);
    vector_add_scaled(x->rows, run->pass.unit, correction, x->value, trial.x);
    return verify(&run->verifier, trial.x, trial.r);
}

/* Less is better. A residual counts with its rounding, or a huge x would win by a hair. */
static double demerit(const Run *run, const Verdict *verdict)
{
    if (tests_error(&run->job->controls) || is_least_squares(&run->verifier))
        return verdict->tested;
    return verdict->tested + verdict->rounding;
}

static bool beats_best(const Run *run, const Verdict *verdict)
{
    return has_converged(*verdict, run->result) ||
           demerit(run, verdict) < demerit(run, &run->of_best);
}

static bool is_lost(const Run *run)
{
    return demerit(run, &run->verdict) > LOST * demerit(run, &run->of_best);
}

static Status store_best(Run *run, const Scalar *x)
{
    if (!run->best)
        TRY(ALLOCATE(run->pool, run->best, run->result->x.rows));
    vector_copy(run->result->x.rows, x, run->best);
    return OK;
}

Status run_offer(Run *run, const Scalar *x, Verdict verdict)
{
    if (!beats_best(run, &verdict))
        return OK;
    run->of_best = verdict;
    return store_best(run, x);
}

static void forget_best(Run *run)
{
    pool_release(run->best);
    run->best = NULL;
    run->of_best = run->verdict;
}

static void return_to_best(Run *run)
{
    if (run->best)
        vector_copy(run->result->x.rows, run->best, run->result->x.value);
    run->verdict = verify(&run->verifier, run->result->x.value, run->r);
    forget_best(run);
}

static Status move_to(Run *run, Trial trial, Verdict verdict)
{
    const bool is_best = beats_best(run, &verdict);
    if (!is_best && !run->best)
        TRY(store_best(run, run->result->x.value));
    vector_copy(run->result->x.rows, trial.x, run->result->x.value);
    vector_copy(run->verifier.a->rows, trial.r, run->r);
    run->verdict = verdict;
    if (is_best)
        forget_best(run);
    run->saw_null_vector |=
        verdict.rounding > 1e-4 * fmax(verdict.residual_2, run->result->reference);
    return OK;
}

/* Weighs the kept correction, then moves on by the last one. The accelerator is done with its
 * workspace, which saves touching fresh memory. */
static Status end_pass(Run *run)
{
    Trial trial;
    iteration_rewind(&run->it);
    TRY(iteration_array(&run->it, run->verifier.a->columns, &trial.x));
    TRY(iteration_array(&run->it, run->verifier.a->rows, &trial.r));
    if (run->pass.kept_merit < 1 && !run->pass.reached_goal)
        TRY(run_offer(run, trial.x, run_try_correction(run, run->kept, trial)));
    const Verdict last = run_try_correction(run, run->it.x, trial);
    if (isfinite(last.tested))
        return move_to(run, trial, last);
    if (run->result->outcome == OUTCOME_RUNNING)
        result_end(run->result, OUTCOME_DIVERGED,
                   "the iterate overflows; try other units, another preconditioner, or no options");
    return_to_best(run);
    return OK;
}

static Status run_pass(Run *run, double share)
{
    const double norm = hand_over(run, begin_pass(run));
    run->pass.goal = goal_of(run, share);
    run->pass.floor = BELOW_ROUNDING * DBL_EPSILON * norm;
    run->counted = work_total();
    Status status = OK;
    if (is_divisor(norm))
        status = accel_run(&run->it);
    else
        vector_zero(run->it.n, run->it.x);
    if (!isfinite(norm))
        status = fail(FAIL_METHOD, "the preconditioner overflows; try another");
    if (status == FAIL_METHOD)
        result_end(run->result, OUTCOME_BREAKDOWN, "%s", failure_message());
    else
        TRY(status);
    TRY(run->status);
    return end_pass(run);
}

static Status improve_start(Run *run)
{
    operator_apply(run->prepared->m.start, APPLY_WHOLE, begin_pass(run), run->it.x);
    return end_pass(run);
}

/* A tolerance that can be met, if rounding is what holds the best iterate back; else 0. */
static double attainable_tolerance(const Run *run)
{
    const Verdict *best = &run->of_best;
    if (best->judged > 10 * best->rounding)
        return 0;
    const double level = tests_error(&run->job->controls) ? 4 * best->tested
                                                          : 2 * fmax(best->tested, best->rounding);
    return level < run->result->yardstick ? level / run->result->yardstick : 0;
}

static Status repeat_passes(Run *run)
{
    Result *result = run->result;
    double share = 1; /* of the target: each false promise of a recurrence lowers the aim */
    for (int idle = 0; !has_converged(run->verdict, result);) {
        if (result->outcome == OUTCOME_RUNNING)
            check_limits(&run->job->controls, run_seconds(run), result);
        if (result->outcome == OUTCOME_RUNNING && idle == IDLE_PASSES)
            result_end_stalled(result, attainable_tolerance(run),
                               run->it.stalled ? OUTCOME_STAGNATED : OUTCOME_BREAKDOWN,
                               run->it.restart_cause);
        if (result->outcome != OUTCOME_RUNNING)
            break;
        /* From an old best a pass would only repeat itself, so a worse iterate gets its turn. */
        if (run->best && (idle == 0 || is_lost(run)))
            return_to_best(run);
        const double before = run->of_best.tested;
        TRY(run_pass(run, share));
        idle = run->of_best.tested < PROGRESS * before ? 0 : idle + 1;
        if (idle > 0 && is_lost(run) && run->it.breakdowns == 0)
            idle = IDLE_PASSES;
        share = run->pass.reached_goal ? fmax(share / 2, BELOW_ROUNDING) : share;
    }
    return OK;
}

/* Where a limit stops a method that lowers the error, its last iterate is the one that was asked
 * for, even if the residual has risen. CG vouches for that with a condition estimate. */
static void choose_answer(Run *run)
{
    Result *result = run->result;
    const Outcome outcome = result->outcome;
    const bool at_limit = outcome == OUTCOME_MAX_ITERATIONS || outcome == OUTCOME_TIME_LIMIT ||
                          outcome == OUTCOME_INTERRUPTED;
    if (at_limit && spec_has_trait(run->it.spec, LOWERS_ERROR) && !run->it.indefinite) {
        if (run->it.condition_estimate > 0 || !is_lost(run))
            return;
        if (outcome == OUTCOME_MAX_ITERATIONS)
            result_end(result, OUTCOME_DIVERGED, DIVERGENCE);
    }
    if (run->best)
        return_to_best(run);
}

Status run_passes(Run *run)
{
    Result *result = run->result;
    TRY(make_iteration(run));
    run->of_best = run->verdict;
    if (run->prepared->m.start.apply)
        TRY(improve_start(run));
    TRY(repeat_passes(run));
    choose_answer(run);
    result->matvecs += run->it.matvecs;
    result->condition_estimate = run->it.condition_estimate > 0 ? run->it.condition_estimate : NAN;
    return OK;
}
