#include "cli/options.h"

#include "base/team.h"

#include <ctype.h>
#include <getopt.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* Codes of the options that have no letter. */
enum {
    OPTION_SIDE = 256,
    OPTION_REDUCE,
    OPTION_THEN,
    OPTION_PLUS,
    OPTION_INNER,
    OPTION_GRID,
    OPTION_ATOL,
    OPTION_NORM,
    OPTION_STOP,
    OPTION_MAX_TIME,
    OPTION_HISTORY,
    OPTION_TRUE_RESIDUAL,
    OPTION_PLOT,
    OPTION_PLOT_X,
    OPTION_ZERO_BASED,
    OPTION_EACH,
    OPTION_ENGINE,
    OPTION_PETSC_OPTIONS,
};

enum {
    SOLVE = 1 << COMMAND_SOLVE,
    RUNS = SOLVE | 1 << COMMAND_SPECTRUM,
    READS = RUNS | 1 << COMMAND_INFO,
    ALL = (1 << COMMAND_COUNT) - 1,
};

typedef struct {
    const char *name;
    int code;
    const char *value;
    unsigned commands;
} Option;

static const Option table[] = {
    {"accelerator", 'a', "LIST", RUNS},
    {"preconditioner", 'p', "LIST", RUNS},
    {"level", 'l', "K", RUNS},
    {"order", 'r', "LIST", READS},
    {"scale", 's', "LIST", RUNS},
    {"side", OPTION_SIDE, "right|left|split", RUNS},
    {"reduce", OPTION_REDUCE, NULL, RUNS},
    {"then", OPTION_THEN, "SPEC", RUNS},
    {"plus", OPTION_PLUS, "SPEC", RUNS},
    {"inner", OPTION_INNER, "ACCEL:steps=N", RUNS},
    {"grid", OPTION_GRID, "NXxNY[xNZ]", READS},
    {"tol", 't', "T", RUNS},
    {"atol", OPTION_ATOL, "T", SOLVE},
    {"norm", OPTION_NORM, "2|max|energy", SOLVE},
    {"stop", OPTION_STOP, "residual|error", SOLVE},
    {"max-iterations", 'm', "N", RUNS},
    {"max-time", OPTION_MAX_TIME, "S", RUNS},
    {"x0", 'x', "FILE", SOLVE},
    {"exact", 'e', "FILE", SOLVE},
    {"output", 'o', "FILE", SOLVE | 1 << COMMAND_GENERATE},
    {"format", 'f', "text|csv|summary|json", ALL},
    {"quiet", 'q', NULL, ALL},
    {"history", OPTION_HISTORY, "FILE", SOLVE},
    {"true-residual", OPTION_TRUE_RESIDUAL, NULL, SOLVE},
    {"plot", OPTION_PLOT, "FILE.svg", READS},
    {"plot-x", OPTION_PLOT_X, "iterations|seconds|multiplications", SOLVE},
    {"zero-based", OPTION_ZERO_BASED, NULL, READS},
    {"each", OPTION_EACH, NULL, SOLVE},
    {"threads", 'j', "N", ALL},
    {"engine", OPTION_ENGINE, "native|petsc", SOLVE},
    {"petsc-options", OPTION_PETSC_OPTIONS, "TEXT", SOLVE},
    {"help", 'h', NULL, ALL},
    {"version", 'V', NULL, ALL},
};

static const char *const command_names[COMMAND_COUNT] = {"solve", "info", "spectrum", "generate",
                                                         "list"};

static Status add_word(Pool *pool, Words *words, const char *word)
{
    TRY(REALLOCATE(pool, words->item, words->count + 1));
    words->item[words->count++] = word;
    return OK;
}

static Status add_list(Pool *pool, const Option *option, const char *text, Words *words)
{
    char *rest;
    TRY(pool_printf(pool, &rest, "%s", text));
    while (rest) {
        const char *word = strsep(&rest, ",");
        if (!*word)
            return fail(FAIL_USAGE, "--%s: the list '%s' has an empty item", option->name, text);
        TRY(add_word(pool, words, word));
    }
    return OK;
}

Status parse_word(const char *option, const char *words, const char *text, int *place)
{
    const char *word = words;
    for (*place = 0; *word; ++*place) {
        const size_t length = strcspn(word, "|");
        if (strlen(text) == length && strncasecmp(text, word, length) == 0)
            return OK;
        word += length + (word[length] == '|');
    }
    return fail(FAIL_USAGE, "--%s must be one of %s, not '%s'", option, words, text);
}

static Status parse_real(const Option *option, const char *text, double *value)
{
    char *end;
    *value = strtod(text, &end);
    if (end == text || *end || !isfinite(*value) || *value < 0)
        return fail(FAIL_USAGE, "--%s must be a number from 0 up, not '%s'", option->name, text);
    return OK;
}

/* Takes 1e6 too. */
static Status parse_whole(const Option *option, const char *text, double least, double most,
                          double *value)
{
    if (parse_real(option, text, value) != OK || *value != floor(*value) || *value < least ||
        *value > most)
        return fail(FAIL_USAGE, "--%s must be a whole number from %g to %g, not '%s'", option->name,
                    least, most, text);
    return OK;
}

static Status parse_grid(const char *text, Grid *grid)
{
    Index size[3] = {1, 1, 1};
    const char *at = text;
    double nodes = 1;
    for (int axis = 0; axis < 3 && isdigit((unsigned char)*at); axis++) {
        char *end;
        const long long count = strtoll(at, &end, 10);
        nodes *= (double)count;
        if (nodes < 1 || nodes > INDEX_MAX)
            break;
        size[axis] = (Index)count;
        if (!*end && axis > 0) {
            *grid = (Grid){size[0], size[1], size[2]};
            return OK;
        }
        if (tolower((unsigned char)*end) != 'x')
            break;
        at = end + 1;
    }
    return fail(FAIL_USAGE, "--grid must be NXxNY or NXxNYxNZ, such as 64x32, not '%s'", text);
}

static Words *list_of(Options *options, int code)
{
    switch (code) {
    case 'a':
        return &options->accelerators;
    case 'p':
        return &options->preconditioners;
    case 'l':
        return &options->levels;
    case 'r':
        return &options->orders;
    case 's':
        return &options->scales;
    case OPTION_SIDE:
        return &options->sides;
    case OPTION_THEN:
        return &options->then;
    case OPTION_PLUS:
        return &options->plus;
    case OPTION_INNER:
        return &options->inner;
    default:
        return NULL;
    }
}

static const char **text_of(Options *options, int code)
{
    switch (code) {
    case 'x':
        return &options->x0;
    case 'e':
        return &options->exact;
    case 'o':
        return &options->output;
    case OPTION_HISTORY:
        return &options->history;
    case OPTION_PLOT:
        return &options->plot;
    case OPTION_ENGINE:
        return &options->engine;
    case OPTION_PETSC_OPTIONS:
        return &options->petsc_options;
    default:
        return NULL;
    }
}

static void set_flag(Options *options, int code)
{
    options->reduce |= code == OPTION_REDUCE;
    options->quiet |= code == 'q';
    options->controls.true_residual |= code == OPTION_TRUE_RESIDUAL;
    options->zero_based |= code == OPTION_ZERO_BASED;
    options->each |= code == OPTION_EACH;
    options->help |= code == 'h';
    options->version |= code == 'V';
}

static Status set_value(Pool *pool, const Option *option, const char *text, Options *options)
{
    Controls *controls = &options->controls;
    int place = 0;
    double whole;
    if (strchr(option->value, '|') && !list_of(options, option->code))
        TRY(parse_word(option->name, option->value, text, &place));
    switch (option->code) {
    case OPTION_GRID:
        return parse_grid(text, &options->grid);
    case 't':
        return parse_real(option, text, &controls->tol);
    case OPTION_ATOL:
        return parse_real(option, text, &controls->atol);
    case OPTION_MAX_TIME:
        return parse_real(option, text, &controls->max_seconds);
    case 'm':
        TRY(parse_whole(option, text, 0, 1e18, &whole));
        controls->max_iterations = (int64_t)whole;
        return OK;
    case 'j':
        TRY(parse_whole(option, text, 1, TEAM_MAX, &whole));
        controls->threads = (int)whole;
        return OK;
    case OPTION_NORM:
        controls->norm = (Norm)place;
        return OK;
    case OPTION_STOP:
        controls->stop = (StopOn)place;
        return OK;
    case 'f':
        options->format = (Format)place;
        return OK;
    case OPTION_PLOT_X:
        options->abscissa = (Abscissa)place;
        options->abscissa_given = true;
        return OK;
    default:
        break;
    }
    if (list_of(options, option->code))
        return add_list(pool, option, text, list_of(options, option->code));
    if (!*text)
        return fail(FAIL_USAGE, "--%s is given an empty value", option->name);
    *text_of(options, option->code) = text;
    return OK;
}

static const Option *option_with(int code)
{
    for (size_t k = 0; k < COUNT_OF(table); k++)
        if (table[k].code == code)
            return &table[k];
    return NULL;
}

static void take_command(Options *options)
{
    Words *operands = &options->operands;
    for (int command = 0; operands->count > 0 && command < COMMAND_COUNT; command++) {
        if (strcmp(operands->item[0], command_names[command]) == 0) {
            options->command = (Command)command;
            memmove(operands->item, operands->item + 1,
                    (size_t)(operands->count - 1) * sizeof *operands->item);
            operands->count--;
            return;
        }
    }
}

Status options_parse(Pool *pool, int argc, char **argv, Options *options)
{
    *options = (Options){.controls = {.tol = 1e-8,
                                      .max_iterations = 10000,
                                      .max_seconds = INFINITY,
                                      .threads = team_default_size()}};
    struct option longs[COUNT_OF(table) + 1] = {0};
    char letters[2 * COUNT_OF(table) + 3] = "-:";
    bool given[COUNT_OF(table)] = {0};
    for (size_t k = 0, used = 2; k < COUNT_OF(table); k++) {
        longs[k] = (struct option){table[k].name, table[k].value != NULL, NULL, table[k].code};
        if (table[k].code < OPTION_SIDE)
            letters[used++] = (char)table[k].code;
        if (table[k].code < OPTION_SIDE && table[k].value)
            letters[used++] = ':';
    }
    for (int code; (code = getopt_long(argc, argv, letters, longs, NULL)) != -1;) {
        const Option *option = option_with(code);
        if (code == 1)
            TRY(add_word(pool, &options->operands, optarg));
        else if (!option)
            return fail(FAIL_USAGE, "wrong option '%s'", argv[optind - 1]);
        else if (option->value)
            TRY(set_value(pool, option, optarg, options));
        else
            set_flag(options, code);
        if (option)
            given[option - table] = true;
    }
    take_command(options);
    for (int k = optind; k < argc; k++)
        TRY(add_word(pool, &options->operands, argv[k]));
    for (size_t k = 0; k < COUNT_OF(table); k++)
        if (given[k] && !(table[k].commands >> options->command & 1))
            return fail(FAIL_USAGE, "%s does not take --%s", command_names[options->command],
                        table[k].name);
    return OK;
}

Inputs options_inputs(const Options *options, int operand)
{
    const Words *operands = &options->operands;
    return (Inputs){
        .matrix = operands->item[operand],
        .rhs = !options->each && operands->count > 1 ? operands->item[1] : NULL,
        .exact = options->exact,
        .x0 = options->x0,
        .rhs_beside = options->each,
        .zero_based = options->zero_based,
        .grid = options->grid,
        .threads = options->controls.threads,
    };
}

Status options_expect_operands(const Options *options, int least, int most, const char *wanted)
{
    const Words *operands = &options->operands;
    if (operands->count < least)
        return fail(FAIL_USAGE, "expected %s; 'itsolve --help' has examples", wanted);
    if (operands->count > most)
        return fail(FAIL_USAGE, "expected %s, so '%s' is one operand too many", wanted,
                    operands->item[most]);
    return OK;
}
