/* itsolve list [KIND] [NAME]: what the descriptors of the methods say. */
#include "cli/commands.h"

#include "accel/accel.h"
#include "cli/option_table.h"
#include "precond/precond.h"
#include "problems/problems.h"
#include "report/terminal.h"
#include "transform/order.h"
#include "transform/scale.h"

#include <string.h>
#include <strings.h>

typedef struct {
    const char *plural, *singular, *heading;
    const Catalogue *catalogue;
} Kind;

static const Kind kinds[] = {
    {"accelerators", "accelerator", "Accelerators (-a)", &accel_catalogue},
    {"preconditioners", "preconditioner", "Preconditioners (-p)", &precond_catalogue},
    {"orders", "order", "Orders (-r)", &order_catalogue},
    {"scales", "scale", "Scales (-s)", &scale_catalogue},
    {"problems", "problem", "Problems (itsolve generate)", &problem_catalogue},
};

static const struct {
    Trait trait;
    const char *name;
} needs[] = {
    {NEEDS_HERMITIAN, "hermitian"}, {NEEDS_SYMMETRIC, "symmetric"}, {NEEDS_DEFINITE, "definite"},
    {NEEDS_ADJOINT, "adjoint"},     {NEEDS_GRID, "grid"},
};

enum { LINE_WIDTH = 80, SUMMARY_COLUMN = 15 };

static const char *fallback_of(const Param *param)
{
    return param->fallback ? param->fallback : "";
}

static bool is_numeric(const Param *param)
{
    return param->kind == PARAM_INTEGER || param->kind == PARAM_REAL;
}

/* "level=0 omega=0". Gives `text`. */
static const char *spell_defaults(const Method *method, char text[SPEC_TEXT])
{
    text[0] = '\0';
    for (const Param *param = method->params; param && param->key; param++) {
        const size_t used = strlen(text);
        snprintf(text + used, SPEC_TEXT - used, "%s%s=%s", used > 0 ? " " : "", param->key,
                 fallback_of(param));
    }
    return text;
}

/* The first line has `used` columns already. */
static void print_wrapped(int used, int indent, const char *text)
{
    while (*text) {
        size_t length = strlen(text);
        if (length > (size_t)(LINE_WIDTH - indent)) {
            const char *space = memrchr(text, ' ', (size_t)(LINE_WIDTH - indent) + 1);
            length = space ? (size_t)(space - text) : strcspn(text, " ");
        }
        printf("%*s%.*s\n", indent - used, "", (int)length, text);
        used = 0;
        text += length + (text[length] == ' ');
    }
}

static void print_param(const Param *param, bool bare)
{
    printf("    %s=%s  (", param->key, fallback_of(param));
    if (is_numeric(param))
        printf("%s", param->kind == PARAM_INTEGER ? "a whole number" : "a number");
    if (is_numeric(param) && isfinite(param->least) && param->least > -INDEX_MAX)
        printf(param->most < INDEX_MAX ? " from %g to %g" : " from %g up", param->least,
               param->most);
    if (param->words)
        printf("%s%s", is_numeric(param) ? ", or " : "", param->words);
    if (param->kind == PARAM_METHOD)
        printf("a preconditioner, with its keys as %s.KEY", param->key);
    printf("%s%s)\n", param->kind == PARAM_TEXT ? "text" : "", bare ? "; the bare value" : "");
    print_wrapped(0, 8, param->help);
}

static void print_method(const Method *method, bool in_full)
{
    char text[SPEC_TEXT];
    const int width = printf("  %s", method->name);
    if (width >= SUMMARY_COLUMN)
        putchar('\n');
    snprintf(text, sizeof text, method->alias ? "%s (also %s)" : "%s", method->summary,
             method->alias);
    print_wrapped(width < SUMMARY_COLUMN ? width : 0, SUMMARY_COLUMN, text);
    if (in_full) {
        for (const Param *param = method->params; param && param->key; param++)
            print_param(param, method->bare_value && param == method->params);
    } else if (method->params) {
        fputs(ink(stdout, INK_FAINT), stdout);
        print_wrapped(0, SUMMARY_COLUMN + 2, spell_defaults(method, text));
        fputs(ink(stdout, INK_PLAIN), stdout);
    }
}

/* For completion: "key=", or "key=word" for each of its words. */
static void print_settings(const Method *method)
{
    for (const Param *param = method->params; param && param->key; param++) {
        if (param->kind != PARAM_WORD)
            printf("%s=\n", param->key);
        for (const char *word = param->words; word && *word;) {
            const size_t length = strcspn(word, "|");
            printf("%s=%.*s\n", param->key, (int)length, word);
            word += length + (word[length] == '|');
        }
    }
}

static void put_param(Fields *line, const Param *param)
{
    static const char *const types[] = {[PARAM_INTEGER] = "integer",
                                        [PARAM_REAL] = "real",
                                        [PARAM_WORD] = "word",
                                        [PARAM_TEXT] = "text",
                                        [PARAM_METHOD] = "method"};
    put_object(line, NULL);
    put_text(line, "key", param->key);
    put_text(line, "type", types[param->kind]);
    put_text(line, "default", param->fallback);
    put_number(line, "least", is_numeric(param) ? param->least : NAN);
    put_number(line, "most", is_numeric(param) ? param->most : NAN);
    put_text(line, "words", param->words);
    put_text(line, "summary", param->help);
    put_end(line);
}

static void put_method(FieldStyle style, const Kind *kind, const Method *method)
{
    char text[SPEC_TEXT];
    Fields line = fields_begin(stdout, style);
    put_text(&line, "kind", kind->singular);
    put_text(&line, "name", method->name);
    put_text(&line, "alias", method->alias);
    put_text(&line, "bare_value", method->bare_value ? method->params[0].key : NULL);
    put_text(&line, "defaults", spell_defaults(method, text));
    put_text(&line, "summary", method->summary);
    put_list(&line, "needs");
    for (size_t k = 0; k < COUNT_OF(needs); k++)
        if (method->traits & needs[k].trait)
            put_text(&line, NULL, needs[k].name);
    put_end(&line);
    put_list(&line, "parameters");
    for (const Param *param = method->params; param && param->key; param++)
        put_param(&line, param);
    put_end(&line);
    fields_end(&line);
}

static void put_option(FieldStyle style, const Option *option)
{
    Fields line = fields_begin(stdout, style);
    put_text(&line, "name", option->name);
    put_text(&line, "letter", option->letter ? (char[]){option->letter, '\0'} : NULL);
    put_text(&line, "value", option->value);
    put_text(&line, "summary", option->summary);
    fields_end(&line);
}

static void list_options(const Options *options)
{
    const FieldStyle style = options->format == FORMAT_JSON ? FIELDS_JSON : FIELDS_CSV_ROW;
    if (options->format == FORMAT_TEXT && !options->quiet) {
        print_options(COMMAND_COUNT);
        return;
    }
    if (options->format != FORMAT_TEXT && style != FIELDS_JSON)
        put_option(FIELDS_CSV_HEADER, option_table);
    for (const Option *option = option_table; option->name; option++) {
        if (options->format == FORMAT_TEXT)
            printf("--%s\n", option->name);
        else
            put_option(style, option);
    }
}

/* All the methods of a kind, or only the one that has `name`. */
static void list_kind(const Options *options, const Kind *kind, const char *name, bool is_first)
{
    const Method *only = name ? catalogue_find(kind->catalogue, name) : NULL;
    if (options->format == FORMAT_TEXT && !options->quiet)
        printf("%s%s%s%s\n", is_first ? "" : "\n", ink(stdout, INK_BOLD), kind->heading,
               ink(stdout, INK_PLAIN));
    else if (options->format != FORMAT_TEXT && options->format != FORMAT_JSON && is_first)
        put_method(FIELDS_CSV_HEADER, kind, &method_auto);
    for (const Method *const *method = kind->catalogue->methods; *method; method++) {
        if (only && *method != only)
            continue;
        if (options->format != FORMAT_TEXT)
            put_method(options->format == FORMAT_JSON ? FIELDS_JSON : FIELDS_CSV_ROW, kind,
                       *method);
        else if (!options->quiet)
            print_method(*method, only != NULL);
        else if (only)
            print_settings(only);
        else
            puts((*method)->name);
    }
}

static const Kind *kind_named(const char *word)
{
    for (size_t k = 0; k < COUNT_OF(kinds); k++)
        if (strcasecmp(word, kinds[k].plural) == 0 || strcasecmp(word, kinds[k].singular) == 0)
            return &kinds[k];
    return NULL;
}

static Status refuse_topic(const Kind *first, const Kind *end, const char *name)
{
    Suggestion suggestion = {.word = name};
    suggestion_offer(&suggestion, "options");
    for (const Kind *kind = first; kind < end; kind++) {
        suggestion_offer(&suggestion, kind->plural);
        for (const Method *const *method = kind->catalogue->methods; *method; method++)
            suggestion_offer(&suggestion, (*method)->name);
    }
    return fail(FAIL_USAGE, "nothing is listed as '%s'; did you mean '%s'?", name,
                suggestion.nearest);
}

Status command_list(Pool *pool, const Options *options, Status *reported)
{
    (void)pool;
    (void)reported;
    const Words *words = &options->operands;
    const Kind *named = words->count > 0 ? kind_named(words->item[0]) : NULL;
    const int kind_words = named != NULL;
    TRY(options_expect_operands(options, 0, kind_words + 1, "[KIND] [NAME]"));
    const char *name = words->count > kind_words ? words->item[kind_words] : NULL;
    if (!named && name && strcasecmp(name, "options") == 0) {
        list_options(options);
        return OK;
    }
    const Kind *first = named ? named : kinds, *end = named ? named + 1 : kinds + COUNT_OF(kinds);
    int listed = 0;
    for (const Kind *kind = first; kind < end; kind++)
        if (!name || catalogue_find(kind->catalogue, name))
            list_kind(options, kind, name, listed++ == 0);
    if (listed == 0)
        return refuse_topic(first, end, name);
    if (!name && options->format == FORMAT_TEXT && !options->quiet)
        puts("\nWrite NAME[:VALUE][:KEY=VALUE]... 'itsolve list NAME' explains the keys.");
    return OK;
}
