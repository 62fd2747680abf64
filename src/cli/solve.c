#include "cli/commands.h"

#include "cli/plans.h"
#include "report/record.h"
#include "report/terminal.h"

static void print_run(const Options *options, const Record *record, bool first)
{
    const Result *result = record->result;
    char text[PLAN_TEXT];
    if (options->format == FORMAT_JSON) {
        print_json(stdout, record, !options->quiet);
    } else if (options->format == FORMAT_SUMMARY) {
        if (first)
            print_summary(stdout, FIELDS_CSV_HEADER, record);
        print_summary(stdout, FIELDS_CSV_ROW, record);
    } else if (options->format == FORMAT_CSV) {
        if (first)
            print_history_header(stdout);
        for (int64_t k = 0; k < result->history_rows; k++)
            print_history_row(stdout, record, &result->history[k]);
    } else {
        print_remarks(stdout, "", result->notes.first);
        for (int64_t k = 0; k < result->history_rows && !options->quiet; k++)
            printf("%6lld  %.3e\n", (long long)k, result->history[k].relative_residual);
        printf("%s: %s, %lld iterations, residual %.2e, fill %.2f, set-up %.3f s, solve %.3f s\n",
               plan_options(&result->plan, text), outcome_name(result->outcome),
               (long long)result->iterations, result->relative_residual, result->fill,
               result->setup_seconds, result->solve_seconds);
    }
}

Status command_solve(Pool *pool, const Options *options, Status *reported)
{
    Plans plans;
    Loaded system;
    Notes notes = {.pool = pool};
    TRY(options_expect_operands(options, 1, 2, "MATRIX [RHS]"));
    TRY(plans_expand(pool, options, &plans));
    const Inputs inputs = options_inputs(options, 0);
    TRY(native_engine.load(pool, &inputs, &notes, &system));
    TRY(print_warnings(&notes, NULL));
    const Job job = {options->controls, .follows_error = options->exact != NULL};
    for (int k = 0; k < plans.count; k++) {
        Result result;
        const Record record = {&system, &notes, plans.item[k].label, 0, &result};
        TRY(native_engine.run(&system, &plans.item[k].plan, &job, pool, &result));
        TRY(print_warnings(&result.notes, NULL));
        print_run(options, &record, k == 0);
        if (result.outcome != OUTCOME_CONVERGED) {
            print_error("%s", result.message);
            *reported = FAIL_METHOD;
        }
        if (options->output)
            TRY(native_engine.write(&system, &record.result, 1, options->output, NULL));
    }
    return OK;
}
