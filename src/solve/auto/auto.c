/* The loop: propose, attempt, learn. Nothing here reads the clock, so runs repeat. */
#include "solve/auto/auto.h"

#include "base/clock.h"
#include "solve/auto/ladder.h"
#include "solve/auto/post_mortem.h"
#include "solve/auto/rules.h"
#include "solve/auto/watch.h"

#include <stdio.h>
#include <string.h>

/* Kept for the further right-hand sides of one request. */
typedef struct AutoMemory {
    Plan asked;
    Proposal worked;
} AutoMemory;

typedef struct {
    Solver *solver;
    const Job *job;
    Result *result;
    Ladder ladder;
    PostMortem known;
    int plans;
    Note *last_heard; /* the notes after this one come from auto's own choices */

    /* Of the plans that were given up, the one that would have arrived with the least work. */
    Proposal slow;
    double slow_iterations, slow_work;
} Climb;

/* The warnings of a method that auto chose, and may drop, are for auto and not for the user. */
static void own_warnings(Climb *climb)
{
    if (climb->ladder.facts & NAMED)
        return;
    for (Note *line = climb->last_heard->next; line; line = line->next) {
        if (line->kind != NOTE_WARNING)
            continue;
        line->kind = NOTE_REASON;
        line->text[length_without_advice(line->text)] = '\0';
        if (strstr(line->text, FOUND_INDEFINITE))
            climb->ladder.facts &= ~(Facts)DEFINITE;
    }
}

static Status relay_setting_up(void *context, const Result *result)
{
    const Observer *user = &((const Climb *)context)->job->observer;
    return user->setting_up ? user->setting_up(user->context, result) : OK;
}

static Status relay_iterating(void *context, const Result *result)
{
    const Observer *user = &((const Climb *)context)->job->observer;
    own_warnings(context);
    return user->iterating ? user->iterating(user->context, result) : OK;
}

static Status relay_row(void *context, const Result *result)
{
    const Observer *user = &((const Climb *)context)->job->observer;
    return user->row ? user->row(user->context, result) : OK;
}

static int64_t iterations_left(const Climb *climb)
{
    return climb->job->controls.max_iterations - climb->result->iterations;
}

static bool would_fail_alike(const Result *result, const Plan *plan)
{
    return result->outcome == OUTCOME_SETUP_FAILED && plan_shares_setup(&result->plan, plan);
}

/* Before dear factors, or when no rule is left, a slow plan may be the better way after all. */
static Status propose(Climb *climb, Proposal *next)
{
    const double start = clock_seconds();
    TRY(ladder_peek(&climb->ladder, next));
    while (next->why && would_fail_alike(climb->result, &next->plan)) {
        TRY(ladder_mark_tried(&climb->ladder, &next->plan));
        TRY(ladder_peek(&climb->ladder, next));
    }
    climb->result->setup_seconds += clock_seconds() - start;
    const double left = (double)iterations_left(climb);
    const bool beats_factors = next->why && next->is_dear && climb->slow_iterations < left / 2 &&
                               !(climb->slow_work > climb->ladder.lu.multiplications);
    if (climb->slow.why && (!next->why || beats_factors)) {
        climb->slow.patience = next->why ? (int64_t)(left / 2) : ENDLESS;
        *next = climb->slow;
        next->why = "slow as it was, it is the best way left";
        climb->slow.why = NULL;
    }
    return OK;
}

static void consider_slow(Climb *climb, const Proposal *proposal, const Watch *watch)
{
    const Result *result = climb->result;
    const HistoryRow *last = result->history + result->history_rows - 1;
    const HistoryRow *first = result->history + watch->first_row;
    const double work = watch->forecast * (last->multiplications - first->multiplications) /
                        (double)(last - first) * result->x.rows;
    if (!isfinite(work) || proposal->is_second_try || (climb->slow.why && work >= climb->slow_work))
        return;
    climb->slow = *proposal;
    climb->slow.is_second_try = true;
    climb->slow_iterations = watch->forecast;
    climb->slow_work = work;
}

static Status attempt(Climb *climb, const Proposal *proposal, Watch *watch)
{
    Solver *solver = climb->solver;
    Result *result = climb->result;
    char options[PLAN_TEXT];
    TRY(note(&result->notes, NOTE_REASON, "trying %s: %s", plan_options(&proposal->plan, options),
             proposal->why));
    TRY(plan_check(&proposal->plan, &solver->system->a, &solver->properties, &result->notes));
    TRY(ladder_mark_tried(&climb->ladder, &proposal->plan));
    climb->last_heard = result->notes.last;
    climb->plans++;

    Job job = *climb->job;
    *watch = (Watch){&job.controls, MAX(result->history_rows, 1), proposal->patience,
                     .deadline = iterations_left(climb) - iterations_left(climb) / 8};
    job.observer = (Observer){relay_setting_up, relay_iterating, relay_row, climb};
    job.give_up = proposal->patience == ENDLESS ? NULL : watch_gives_up;
    job.give_up_context = watch;
    const Status status = solver_attempt(solver, &proposal->plan, &job, result);
    own_warnings(climb);
    if (status == FAIL_MEMORY)
        result_end(result, OUTCOME_SETUP_FAILED, "%s", failure_message());
    return status;
}

static Status explain_failure(const Climb *climb, const Watch *watch, int64_t iterations)
{
    Result *result = climb->result;
    const int length = length_without_advice(result->message);
    if (result->outcome == OUTCOME_SETUP_FAILED)
        return note(&result->notes, NOTE_REASON, "gave up in the set-up: %.*s", length,
                    result->message);
    char why[MESSAGE_SIZE];
    if (watch->forecast > 0 && watch->forecast < 1e6)
        snprintf(why, sizeof why, "it would need about %.0f more", watch->forecast);
    else if (watch->forecast > 0)
        snprintf(why, sizeof why, "the residual hardly falls");
    else
        snprintf(why, sizeof why, "%.*s", length, result->message);
    return note(&result->notes, NOTE_REASON, "gave up after %lld iteration%s, at %.1e: %s",
                (long long)iterations, iterations == 1 ? "" : "s", result->relative_residual, why);
}

static Status learn(Climb *climb, const Proposal *proposal, const Watch *watch, Status status)
{
    const Plan *plan = &proposal->plan;
    const Outcome outcome = climb->result->outcome;
    const bool failed_set_up = outcome == OUTCOME_SETUP_FAILED && status == OK;
    if (watch->forecast > 0)
        consider_slow(climb, proposal, watch);
    if (status == FAIL_MEMORY) {
        climb->ladder.facts = (climb->ladder.facts & ~(Facts)CHEAP_LU) | HUGE_LU;
        climb->ladder.priced = true;
    }

    if ((failed_set_up && spec_names(&plan->preconditioner, "ict")) ||
        (outcome == OUTCOME_BREAKDOWN && spec_has_trait(&plan->accelerator, NEEDS_DEFINITE)))
        climb->ladder.facts &= ~(Facts)DEFINITE;
    return failed_set_up && spec_names(&plan->scale, "matching")
               ? ladder_test_structure(&climb->ladder)
               : OK;
}

static bool is_over(const Climb *climb)
{
    const Result *result = climb->result;
    return result->unsolvable || climb->known.floor_is_final ||
           result->outcome == OUTCOME_MAX_ITERATIONS || result->outcome == OUTCOME_TIME_LIMIT ||
           result->outcome == OUTCOME_INTERRUPTED;
}

static Status remember(Solver *solver, const Plan *asked, const Proposal *worked)
{
    if (!solver->auto_memory)
        TRY(ALLOCATE(solver->pool, solver->auto_memory, 1));
    *solver->auto_memory = (AutoMemory){*asked, *worked};
    solver->auto_memory->worked.why = "it solved an earlier right-hand side";
    solver->auto_memory->worked.patience = MIN(2 * worked->patience, ENDLESS);
    return OK;
}

/* Another request does not see it, so that the runs of a comparison stay independent. */
static const Proposal *recall(const Solver *solver, const Plan *asked, Index column)
{
    const AutoMemory *memory = solver->auto_memory;
    const bool same = memory && column > 0 && plan_shares_setup(&memory->asked, asked) &&
                      spec_equal(&memory->asked.accelerator, &asked->accelerator) &&
                      memory->asked.side == asked->side && memory->asked.level == asked->level;
    return same ? &memory->worked : NULL;
}

static Status succeed(const Climb *climb, const Proposal *proposal)
{
    char options[PLAN_TEXT];
    Result *result = climb->result;
    TRY(remember(climb->solver, climb->ladder.asked, proposal));
    return note(&result->notes, NOTE_REASON, "chose %s", plan_options(&result->plan, options));
}

static Status climb_ladder(Climb *climb)
{
    const Controls *controls = &climb->job->controls;
    Result *result = climb->result;
    const Proposal *known = recall(climb->solver, climb->ladder.asked, climb->job->column);
    Proposal next = known ? *known : (Proposal){0};
    if (!known)
        TRY(propose(climb, &next));
    Status status = OK;
    while (next.why) {
        Watch watch = {0};
        const int64_t before = result->iterations;
        if (climb->plans > 0 && !is_good_start(controls, result))
            result->x = (Dense){0};
        status = attempt(climb, &next, &watch);
        if (status != OK && status != FAIL_MEMORY) /* another plan may need less */
            return status;
        if (result->outcome == OUTCOME_CONVERGED)
            return succeed(climb, &next);
        if (status == OK)
            post_mortem_add(&climb->known, controls, result);
        if (is_over(climb))
            break;
        TRY(explain_failure(climb, &watch, result->iterations - before));
        TRY(learn(climb, &next, &watch, status));
        TRY(propose(climb, &next));
    }
    if (status == FAIL_MEMORY && !climb->known.best.x.value)
        return fail(FAIL_MEMORY, "%s", result->message);
    post_mortem_close(&climb->known, climb->ladder.deficiency, climb->plans, result);
    return OK;
}

Status auto_solve(Solver *solver, const Plan *asked, const Job *job, Result *result)
{
    const Csr *a = &solver->system->a;
    if (a->rows != a->columns && spec_is_open(&asked->accelerator))
        return fail(FAIL_INPUT, "the matrix is %d x %d, not square; -a lsqr gives least squares",
                    a->rows, a->columns);
    const double start = clock_seconds();
    Survey survey;
    Pool *pool;
    char *seen;
    survey_take(a, &solver->properties, &survey);
    TRY(pool_create(solver->pool, &pool));
    TRY(facts_describe(pool, &survey, &seen));
    TRY(note(&result->notes, NOTE_REASON, "%s", seen));
    result->setup_seconds += clock_seconds() - start;
    Climb climb = {solver, job, result,
                   .ladder = {pool, a, asked, .facts = facts_of(&survey, asked)}};
    const Status status = climb_ladder(&climb);
    pool_free(pool);
    return status;
}
