/* itsolve [options] MATRIX [RHS], and --each MATRIX... */
#include "cli/commands.h"

#include "base/interrupt.h"
#include "cli/contest.h"
#include "cli/outputs.h"
#include "cli/signals.h"
#include "io/output.h"
#include "report/escape.h"
#include "report/progress.h"
#include "report/terminal.h"

#include <limits.h>
#include <string.h>

static Status check_operands(const Options *options)
{
    if (options->each)
        return options_expect_operands(options, 1, options->output ? 1 : INT_MAX,
                                       options->output ? "one MATRIX with -o" : "MATRIX...");
    if (options->operands.count > 2)
        return fail(FAIL_USAGE,
                    "expected MATRIX [RHS], not %d operands; --each takes many matrices",
                    options->operands.count);
    return options_expect_operands(options, 1, 2, "MATRIX [RHS]");
}

/* The operands that are matrices. A pattern such as *.mtx also brings in each NAME_b.mtx, which
 * is the right-hand side of another operand and no matrix of its own. */
static Status find_matrices(Pool *pool, const Options *options, int **matrix, int *count)
{
    const Words *operands = &options->operands;
    const int candidates = options->each ? operands->count : 1;
    bool *is_rhs;
    TRY(ALLOCATE_ZEROED(pool, is_rhs, candidates));
    TRY(ALLOCATE(pool, *matrix, candidates));
    for (int k = 0; k < candidates && options->each; k++) {
        const char *beside;
        TRY(rhs_beside_path(pool, operands->item[k], &beside));
        for (int j = 0; beside && j < candidates; j++)
            is_rhs[j] |= strcmp(beside, operands->item[j]) == 0;
    }
    *count = 0;
    for (int k = 0; k < candidates; k++)
        if (!is_rhs[k])
            (*matrix)[(*count)++] = k;
    return OK;
}

static Status warn_of_idle_level(const Batch *batch)
{
    Notes notes = {.pool = batch->pool};
    for (int k = 0; k < batch->plans.count; k++) {
        const Spec *preconditioner = &batch->plans.item[k].plan.preconditioner;
        if (spec_is_open(preconditioner) || spec_takes(preconditioner, "level"))
            return OK;
    }
    if (batch->options->levels.count > 0)
        TRY(note(&notes, NOTE_WARNING, "-l has no effect: no preconditioner here has a level"));
    return print_warnings(&notes, NULL);
}

static void begin_table(Batch *batch, const int *matrix, int count)
{
    batch->table = (Table){batch->report.stream, (int)strlen("matrix"),
                           (int)strlen(outcome_name(OUTCOME_MAX_ITERATIONS))};
    for (int k = 0; k < count; k++)
        batch->table.name_width =
            MAX(batch->table.name_width, safe_width(batch->options->operands.item[matrix[k]]));
    print_table_header(&batch->table, "matrix");
}

static Status begin_batch(Batch *batch)
{
    const Options *options = batch->options;
    const Plans *plans = &batch->plans;
    batch->plot = (RunPlot){batch->pool, options->plot_cost, .measure = options->plot_measure};
    batch->report = (Report){
        .stream = outputs_take_stdout(options) ? stderr : stdout,
        .format = options->format,
        .quiet = options->quiet,
        .tabulates = options->each || plans->count > 1,
        .is_batch = options->each,
        .outlives_stdout = outputs_include_file(options),
        .plans = plans->count,
    };
    if (batch->report.outlives_stdout)
        signals_outlive_pipe();
    TRY(ALLOCATE(batch->pool, batch->overall, plans->count));
    for (int k = 0; k < plans->count; k++) {
        char text[PLAN_TEXT], *spelled;
        TRY(pool_printf(batch->pool, &spelled, "%s", plan_options(&plans->item[k].plan, text)));
        batch->overall[k] = (Standing){plans->item[k].label, spelled, .place = k};
    }
    return warn_of_idle_level(batch);
}

/* In a batch, a file that cannot be read is reported and gets its rows. */
static Status solve_matrix(Batch *batch, Pool *pool, int operand, bool is_first)
{
    Inputs inputs = options_inputs(batch->options, operand);
    Notes notes = {.pool = pool};
    Loaded system;
    char *unread = NULL;
    if (strcmp(inputs.matrix, "-") != 0 || !is_terminal(stdin))
        progress_step("reading %s", inputs.matrix);
    signals_set_effect(is_first ? INTERRUPT_ENDS : INTERRUPT_HURRIES);
    const Status status = batch->engine->load(pool, &inputs, &notes, &system);
    signals_set_effect(INTERRUPT_ASKS);
    if (status != OK && (!batch->options->each || status == FAIL_USAGE))
        return status;
    if (status != OK) {
        TRY(pool_printf(pool, &unread, "%s", failure_message()));
        batch_absorb(batch, status);
        system = (Loaded){.name = inputs.matrix, .read_seconds = NAN};
    }
    return contest_run(batch, pool, &system, &notes, unread);
}

static Status solve_matrices(Batch *batch)
{
    const Options *options = batch->options;
    const bool tabulates = options->each && options->format == FORMAT_TEXT;
    int *matrix, count, done = 0;
    TRY(find_matrices(batch->pool, options, &matrix, &count));
    if (tabulates && batch->plans.count == 1)
        begin_table(batch, matrix, count);
    for (; done < count && (done == 0 || !interrupt_requested()); done++) {
        Pool *pool;
        TRY(pool_create(batch->pool, &pool));
        TRY(solve_matrix(batch, pool, matrix[done], done == 0));
        pool_free(pool);
        fflush(batch->report.stream);
    }
    progress_clear();
    if (tabulates && batch->plans.count > 1 && count > 1)
        print_batch_ranking(batch->report.stream, batch->overall, batch->plans.count);
    if (done < count)
        batch_absorb(batch,
                     fail(FAIL_METHOD, "interrupted: %d of %d matrices were tried", done, count));
    return OK;
}

static Status commit_history(const Batch *batch, Output *history)
{
    if (batch->report.history_error)
        return fail(FAIL_OUTPUT, "%s: cannot write: %s", batch->options->history,
                    strerror(batch->report.history_error));
    return output_commit(history);
}

Status command_solve(Pool *pool, const Options *options, Status *reported)
{
    Batch batch = {.pool = pool, .options = options};
    Output *history = NULL;
    TRY(check_operands(options));
    TRY(plans_expand(pool, options, &batch.plans));
    signals_set_effect(INTERRUPT_ASKS); /* for the ranks that stay inside engine_open */
    TRY(engine_open(options->engine, options->petsc_options, &batch.engine));
    signals_set_effect(INTERRUPT_ENDS);
    TRY(outputs_check(pool, options, &batch.plans));
    TRY(begin_batch(&batch));
    if (options->history) {
        TRY(output_open(pool, options->history, &history));
        batch.report.history = output_stream(history);
    }
    if (!history || !is_terminal(batch.report.history))
        progress_start(pool);
    TRY(solve_matrices(&batch));
    if (history)
        batch_absorb(&batch, commit_history(&batch, history));
    if (options->plot)
        batch_absorb(&batch, plot_runs(&batch.plot, options->plot));
    *reported = batch.gravest;
    return OK;
}
