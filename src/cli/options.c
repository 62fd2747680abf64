#include "cli/options.h"

#include "base/team.h"
#include "cli/option_table.h"
#include "cli/spellings.h"
#include "report/progress.h"

#include <ctype.h>
#include <getopt.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

/* What getopt_long gives for an operand, and for the first option of the table by its name. */
enum { CODE_OPERAND = 1, CODE_FIRST = 256 };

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

static Status set_option(Pool *pool, const Option *option, const char *text, Options *options)
{
    void *member = (char *)options + option->offset;
    double whole;
    int place;
    switch (option->kind) {
    case VALUE_NONE:
        *(bool *)member = true;
        break;
    case VALUE_TEXT:
        if (!*text && member != &options->petsc_options)
            return fail(FAIL_USAGE, "--%s is given an empty value", option->name);
        *(const char **)member = text;
        break;
    case VALUE_LIST:
        return add_list(pool, option, text, member);
    case VALUE_WORD:
        TRY(parse_word(option->name, option->value, text, &place));
        memcpy(member, &place, sizeof place);
        break;
    case VALUE_REAL:
        return parse_real(option, text, member);
    case VALUE_COUNT:
        TRY(parse_whole(option, text, 0, 1e18, &whole));
        *(int64_t *)member = (int64_t)whole;
        break;
    case VALUE_THREADS:
        TRY(parse_whole(option, text, 1, TEAM_MAX, &whole));
        *(int *)member = (int)whole;
        break;
    case VALUE_GRID:
        return parse_grid(text, member);
    }
    return OK;
}

static const Option *option_with(int code)
{
    if (code >= CODE_FIRST)
        return &option_table[code - CODE_FIRST];
    for (const Option *option = option_table; option->name; option++)
        if (option->letter && option->letter == code)
            return option;
    return NULL;
}

/* `word` is the argument at which getopt_long gave up. */
static Status refuse_option(int code, const char *word)
{
    const Option *option = option_with(optopt);
    if (option && code == ':')
        return fail(FAIL_USAGE, "%s needs a value: %s", word, option->value);
    if (option)
        return fail(FAIL_USAGE, "--%s takes no value", option->name);

    char name[64], completions[MESSAGE_SIZE / 2] = "";
    const char *start = word + strspn(word, "-");
    snprintf(name, sizeof name, "%.*s", (int)strcspn(start, "="), start);
    Suggestion suggestion = {.word = name};
    for (option = option_table; option->name; option++) {
        const size_t used = strlen(completions);
        suggestion_offer(&suggestion, option->name);
        if (*name && word[1] == '-' && strncmp(option->name, name, strlen(name)) == 0)
            snprintf(completions + used, sizeof completions - used, " --%s", option->name);
    }
    if (*completions)
        return fail(FAIL_USAGE, "'%s' could be any of%s", word, completions);
    if (strlen(name) <= 2)
        return fail(FAIL_USAGE, "unknown option '%s'; 'itsolve --help' shows them all", word);
    return fail(FAIL_USAGE, "unknown option '%s'; did you mean '--%s'?", word, suggestion.nearest);
}

static Status add_operand(Pool *pool, const char *word, bool may_be_command, Options *options)
{
    if (!may_be_command)
        return add_word(pool, &options->operands, word);
    Suggestion suggestion = {.word = word};
    for (int command = 0; command < COMMAND_COUNT; command++) {
        suggestion_offer(&suggestion, command_table[command].name);
        if (strcmp(word, command_table[command].name) == 0) {
            options->command = (Command)command;
            return OK;
        }
    }
    if (access(word, F_OK) == 0 || strpbrk(word, "./"))
        return add_word(pool, &options->operands, word);
    if (strcmp(word, "help") == 0 || strcmp(word, "version") == 0)
        return fail(FAIL_USAGE, "unknown command '%s'; did you mean '--%s'?", word, word);
    if (suggestion.distance <= MIN(2, strlen(word) / 3) ||
        (strlen(word) >= 3 && strncmp(word, suggestion.nearest, strlen(word)) == 0))
        return fail(FAIL_USAGE, "'%s' is neither a file nor a command; did you mean '%s'?", word,
                    suggestion.nearest);
    return add_word(pool, &options->operands, word);
}

typedef struct {
    struct option names[MAX_OPTIONS];
    char letters[2 * MAX_OPTIONS + 2];
} Grammar;

static Grammar make_grammar(void)
{
    Grammar grammar = {.letters = "-:"}; /* operands come in order; we print the errors */
    size_t used = strlen(grammar.letters);
    for (int k = 0; option_table[k].name; k++) {
        const Option *option = &option_table[k];
        grammar.names[k] = (struct option){
            option->name, option->value ? required_argument : no_argument, NULL, CODE_FIRST + k};
        if (option->letter)
            grammar.letters[used++] = option->letter;
        if (option->letter && option->value)
            grammar.letters[used++] = ':';
    }
    return grammar;
}

static Status read_arguments(Pool *pool, int argc, char **argv, bool *given, Options *options)
{
    const Grammar grammar = make_grammar();
    bool is_first = true;
    while (optind < argc) {
        const char *word = argv[optind];
        TRY(spellings_refuse_option(word, argv[optind + 1]));
        const int code = getopt_long(argc, argv, grammar.letters, grammar.names, NULL);
        const Option *option = option_with(code);
        if (code == -1)
            break;
        if (code == CODE_OPERAND) {
            TRY(add_operand(pool, optarg, is_first, options));
            is_first = false;
        } else if (option) {
            TRY(set_option(pool, option, optarg, options));
            given[option - option_table] = true;
        } else {
            return refuse_option(code, word);
        }
    }
    for (int k = optind; k < argc; k++)
        TRY(add_operand(pool, argv[k], false, options));
    return OK;
}

Status options_parse(Pool *pool, int argc, char **argv, Options *options)
{
    *options = (Options){.controls = {.tol = 1e-8,
                                      .max_iterations = 10000,
                                      .max_seconds = INFINITY,
                                      .threads = team_default_size()},
                         .dense_limit = 2000};
    bool given[MAX_OPTIONS] = {0};
    TRY(read_arguments(pool, argc, argv, given, options));
    options->dense_limit = MIN(options->dense_limit, INDEX_MAX);
    for (int k = 0; option_table[k].name && !options->help; k++)
        if (given[k] && !option_suits(&option_table[k], options->command))
            return fail(FAIL_USAGE, "%s does not take --%s", command_table[options->command].name,
                        option_table[k].name);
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
        .progress = progress_reading,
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
