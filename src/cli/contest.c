#include "cli/contest.h"

#include "base/interrupt.h"
#include "io/output.h"
#include "report/progress.h"
#include "report/terminal.h"
#include "report/text.h"

#include <string.h>

/* Up to this size the error column of a CSV history is worth its product a row, even unasked. */
enum { SMALL_ENTRIES = 100000 };

typedef struct {
    Batch *batch;
    Pool *pool;
    const Loaded *system;
    const Notes *notes;
    const char *unread;
    Index columns;
} Contest;

/* The runs of one plan, one for each right-hand side. */
typedef struct {
    Pool *pool;
    const Result **result; /* kept only for -o */
    Standing *standing;
} Entry;

void batch_absorb(Batch *batch, Status status)
{
    if (status != OK)
        print_error("%s", failure_message());
    batch->gravest = MAX(batch->gravest, status);
}

static const char *option_needing_solution(const Options *options)
{
    if (options->controls.stop == STOP_ON_ERROR)
        return "--stop error";
    if (options->controls.norm == NORM_ENERGY)
        return "--norm energy";
    return options->plot && options->plot_measure == PLOT_ERROR ? "--plot-y error" : NULL;
}

static bool follows_error(const Options *options, const Loaded *system)
{
    const bool has_column = options->format == FORMAT_CSV || options->history;
    return system->has_exact &&
           (options->exact || option_needing_solution(options) || options->controls.true_residual ||
            (has_column && system->entries <= SMALL_ENTRIES));
}

static Status check_solution_known(const Contest *contest)
{
    const char *option = option_needing_solution(contest->batch->options);
    if (option && !contest->system->has_exact)
        return fail(FAIL_USAGE, "%s needs the known solution: give -e FILE, or no right-hand side",
                    option);
    return OK;
}

/* Among several runs, one that is refused or runs out of memory is a row like the others. */
static Status make_run(const Contest *contest, const Plan *plan, const Record *record,
                       Result *result)
{
    Batch *batch = contest->batch;
    const Options *options = batch->options;
    Job job = {options->controls, record->column,
               .follows_error = follows_error(options, contest->system)};
    report_follow(&batch->report, record, &job);
    if (contest->unread) {
        result_end(result, OUTCOME_BAD_INPUT, "%s", contest->unread);
        return report_finish(&batch->report);
    }
    Status status = check_solution_known(contest);
    if (status == OK)
        status = batch->engine->run(contest->system, plan, &job, result->pool, result);
    if (status == FAIL_OUTPUT || !batch->report.tabulates)
        TRY(status);
    if (status != OK) {
        result_end(result, status == FAIL_INPUT ? OUTCOME_BAD_INPUT : OUTCOME_SETUP_FAILED, "%s",
                   failure_message());
        result->x.value = NULL;
    }
    TRY(report_finish(&batch->report));
    if (result->outcome != OUTCOME_CONVERGED) {
        report_failure(&batch->report, record);
        batch->gravest = MAX(batch->gravest, status > FAIL_USAGE ? status : FAIL_METHOD);
    }
    return OK;
}

static Status name_with_column(const Contest *contest, const char *name, Index column,
                               const char **full)
{
    char *text = NULL;
    if (contest->columns > 1)
        TRY(pool_printf(contest->pool, &text, "%s rhs=%d", name, column + 1));
    *full = text ? text : name;
    return OK;
}

static Status tally(const Contest *contest, const LabelledPlan *plan, const Record *record,
                    Standing *standing)
{
    Batch *batch = contest->batch;
    char text[PLAN_TEXT], *options;
    TRY(pool_printf(contest->pool, &options, "%s", plan_options(&record->result->plan, text)));
    standing->options = options;
    TableRow row = table_row(record->label, record->result);
    if (!plan_is_complete(&plan->plan) && plan_is_complete(&record->result->plan))
        row.chosen = options;
    standing_add(standing, &row, record->column);
    standing_add(&batch->overall[standing->place], &row, record->column);
    if (batch->table.stream) {
        TRY(name_with_column(contest, contest->system->name, record->column, &row.name));
        progress_clear();
        print_table_row(&batch->table, &row);
    }
    if (!batch->options->plot)
        return OK;
    RunName name = {contest->system->name, record->label, plan->swept_key, plan->swept_value, NULL};
    TRY(name_with_column(contest, plan->family, record->column, &name.family));
    return plot_add_run(&batch->plot, name, record->result);
}

static Status run_column(const Contest *contest, const LabelledPlan *plan, Index column,
                         const Entry *entry)
{
    const Batch *batch = contest->batch;
    Pool *pool;
    Result *result;
    TRY(pool_create(entry->pool, &pool));
    TRY(ALLOCATE(pool, result, 1));
    result_begin(pool, &plan->plan, result);
    result->threads = batch->options->controls.threads;
    Record record = {batch->engine, contest->system, contest->notes, .column = column,
                     .result = result};
    TRY(name_with_column(contest, plan->label, column, &record.label));
    TRY(make_run(contest, &plan->plan, &record, result));
    TRY(tally(contest, plan, &record, entry->standing));
    if (batch->options->output)
        entry->result[column] = result;
    else
        pool_free(pool);
    return OK;
}

/* After an interrupt the other columns still run, and end at once: -o needs them all. */
static Status run_plan(const Contest *contest, int place, Entry *entry)
{
    const LabelledPlan *plan = &contest->batch->plans.item[place];
    *entry->standing = (Standing){plan->label, .place = place};
    contest->batch->report.plan = place;
    TRY(ALLOCATE(contest->pool, entry->standing->row, contest->columns));
    TRY(pool_create(contest->pool, &entry->pool));
    TRY(ALLOCATE_ZEROED(entry->pool, entry->result, contest->columns));
    for (Index column = 0; column < contest->columns; column++)
        TRY(run_column(contest, plan, column, entry));
    return OK;
}

/* A line for each column that has not converged; NULL if all have. */
static Status describe_failures(const Contest *contest, const Result *const *results,
                                char **comment)
{
    *comment = NULL;
    for (Index j = 0; j < contest->columns; j++) {
        const Result *result = results[j];
        char *before = *comment, column[CELL_SIZE] = "", residual[CELL_SIZE];
        if (result->outcome == OUTCOME_CONVERGED)
            continue;
        if (contest->columns > 1)
            snprintf(column, sizeof column, " in column %d", j + 1);
        TRY(pool_printf(contest->pool, comment,
                        "%s%snot converged%s (%s): the best iterate, relative residual %s",
                        before ? before : "", before ? "\n" : "", column,
                        outcome_name(result->outcome),
                        spell_number(result->relative_residual, 2, 'e', residual)));
        pool_release(before);
    }
    return OK;
}

static Status write_solution(const Contest *contest, const Result *const *results)
{
    const Batch *batch = contest->batch;
    const char *path = batch->options->output;
    for (Index j = 0; j < contest->columns; j++) {
        if (!results[j]->x.value) {
            print_error("%s is not written: there is no iterate", path);
            return OK;
        }
    }
    char *comment;
    TRY(describe_failures(contest, results, &comment));
    progress_clear();
    if (!output_is_stdout(path))
        progress_step("writing %s", path);
    return batch->engine->write(contest->system, results, contest->columns, path, comment);
}

/* Keeps the solutions of the leader by each cost, and frees those that lead no more. */
static void admit(Entry entry, Entry leader[COSTS])
{
    Pool *held[COSTS + 1] = {[COSTS] = entry.pool};
    for (Cost cost = 0; cost < COSTS; cost++) {
        held[cost] = leader[cost].pool;
        if (!held[cost] || standing_beats(entry.standing, leader[cost].standing, cost))
            leader[cost] = entry;
    }
    if (held[COST_SECONDS] == held[COST_MULTIPLICATIONS])
        held[COST_SECONDS] = NULL;
    for (int k = 0; k <= COSTS; k++)
        if (held[k] != leader[COST_SECONDS].pool && held[k] != leader[COST_MULTIPLICATIONS].pool)
            pool_free(held[k]);
}

static bool is_one_sweep(const Plans *plans)
{
    for (int k = 0; k < plans->count; k++)
        if (!plans->item[k].swept_key || strcmp(plans->item[k].family, plans->item[0].family) != 0)
            return false;
    return true;
}

Status contest_run(Batch *batch, Pool *pool, const Loaded *system, const Notes *notes,
                   const char *unread)
{
    const Contest contest = {batch, pool, system, notes, unread, MAX(system->right_hand_sides, 1)};
    const Plans *plans = &batch->plans;
    Standing *standing;
    Entry leader[COSTS] = {0};
    int made = 0;
    if (!batch->options->each)
        TRY(check_solution_known(&contest));
    TRY(ALLOCATE(pool, standing, plans->count));
    TRY(report_system(&batch->report, pool, system, notes));
    do {
        Entry entry = {.standing = &standing[made]};
        TRY(run_plan(&contest, made++, &entry));
        admit(entry, leader);
    } while (made < plans->count && !interrupt_requested());
    if (made < plans->count)
        batch_absorb(batch, fail(FAIL_METHOD, "interrupted: %d of %d methods were tried", made,
                                 plans->count));

    const Cost cost = is_one_sweep(plans) ? cost_for_sweep(standing, made) : COST_SECONDS;
    const Entry *winner = &leader[cost];
    batch->overall[winner->standing->place].wins += winner->standing->failures == 0;
    if (batch->options->format == FORMAT_TEXT && plans->count > 1) {
        progress_clear();
        print_ranking(batch->report.stream, standing, made, cost);
    }
    if (batch->options->output)
        batch_absorb(batch, write_solution(&contest, winner->result));
    return OK;
}
