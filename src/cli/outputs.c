#include "cli/outputs.h"

#include "io/output.h"

#include <string.h>

typedef struct {
    const char *option, *path; /* the path is NULL if there is none */
} Target;

enum { TARGETS = 3 };

typedef struct {
    Target item[TARGETS];
} Targets;

static bool plots_in_characters(const Options *options)
{
    return options->plot && strcmp(options->plot, "term") == 0;
}

static Targets targets_of(const Options *options)
{
    return (Targets){{{"-o", options->output},
                      {"--history", options->history},
                      {"--plot", plots_in_characters(options) ? NULL : options->plot}}};
}

/* What is thrown away cannot be in the way of the report. */
static bool takes_stdout(const char *path)
{
    return strcmp(path, "/dev/null") != 0 && output_is_stdout(path);
}

static int count_targets(const Options *options, bool on_stdout)
{
    const Targets targets = targets_of(options);
    int count = 0;
    for (int k = 0; k < TARGETS; k++)
        count += targets.item[k].path && takes_stdout(targets.item[k].path) == on_stdout;
    return count;
}

bool outputs_take_stdout(const Options *options)
{
    return count_targets(options, true) > 0;
}

bool outputs_include_file(const Options *options)
{
    return count_targets(options, false) > 0;
}

static Status spare(const Target *target, const char *input)
{
    if (input && same_file(target->path, strcmp(input, "-") == 0 ? "/dev/stdin" : input))
        return fail(FAIL_USAGE, "%s %s would overwrite the input %s", target->option, target->path,
                    input);
    return OK;
}

static Status spare_files_of(const Target *target, const Spec *spec)
{
    for (const Param *param = spec->method ? spec->method->params : NULL; param && param->key;
         param++)
        if (param->kind == PARAM_TEXT && spec_given(spec, param->key))
            TRY(spare(target, spec_text(spec, param->key)));
    return OK;
}

static Status spare_inputs(Pool *pool, const Options *options, const Plans *plans,
                           const Target *target)
{
    for (int k = 0; k < options->operands.count; k++) {
        const char *beside = NULL;
        if (options->each)
            TRY(rhs_beside_path(pool, options->operands.item[k], &beside));
        TRY(spare(target, options->operands.item[k]));
        TRY(spare(target, beside));
    }
    for (int k = 0; k < plans->count; k++) {
        const Plan *plan = &plans->item[k].plan;
        TRY(spare_files_of(target, &plan->preconditioner));
        TRY(spare_files_of(target, &plan->then));
        TRY(spare_files_of(target, &plan->plus));
    }
    const bool resumes = target->path == options->output; /* -x x.mtx -o x.mtx */
    TRY(spare(target, resumes ? NULL : options->x0));
    return spare(target, options->exact);
}

Status outputs_check(Pool *pool, const Options *options, const Plans *plans)
{
    const Targets targets = targets_of(options);
    if (count_targets(options, true) + plots_in_characters(options) > 1)
        return fail(FAIL_USAGE, "only one of -o, --history and --plot can go to standard output");
    if (plots_in_characters(options) && options->format != FORMAT_TEXT)
        return fail(FAIL_USAGE, "--plot term goes only with -f text; give it a FILE.svg");
    for (const Target *target = targets.item; target < targets.item + TARGETS; target++) {
        if (!target->path)
            continue;
        TRY(spare_inputs(pool, options, plans, target));
        for (const Target *other = targets.item; other < target; other++)
            if (other->path && same_file(target->path, other->path))
                return fail(FAIL_USAGE, "%s and %s would overwrite each other in %s", other->option,
                            target->option, target->path);
    }
    if (options->plot)
        TRY(plot_check(options->plot));
    if (options->history)
        TRY(output_check(options->history));
    return options->output ? output_check(options->output) : OK;
}
