#include "cli/plans.h"

#include "accel/accel.h"
#include "cli/spellings.h"
#include "cli/sweep.h"
#include "precond/precond.h"
#include "transform/order.h"
#include "transform/scale.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MAX_PLANS = 10000 };

/* One value of one list. */
typedef struct {
    Spec spec;
    int number;       /* the Side, the steps of an inner iteration, or the level under auto */
    const char *text; /* for the label */
    const char *swept_key, *unswept_text;
    double swept_value;
} Choice;

typedef struct {
    Choice *item;
    int count;
} Choices;

/* The lists, from the one that changes slowest. */
enum { SCALE, ORDER, PRECONDITIONER, PLUS, THEN, INNER, SIDE, ACCELERATOR, LISTS };

typedef struct {
    Pool *pool;
    const Catalogue *catalogue;
    bool takes_steps;
    const Words *levels; /* or NULL */
    Choices *choices;
} Expansion;

static Status refuse_count(void)
{
    return fail(FAIL_USAGE, "the lists and sweeps make more than %d runs", MAX_PLANS);
}

static Status add_choice(Pool *pool, Choices *choices, const Choice *choice)
{
    if (choices->count == MAX_PLANS)
        return refuse_count();
    if ((choices->count & (choices->count - 1)) == 0)
        TRY(REALLOCATE(pool, choices->item, MAX(1, 2 * choices->count)));
    choices->item[choices->count++] = *choice;
    return OK;
}

/* Takes ":steps=N" out of the text: it belongs to no accelerator. */
static Status cut_steps(char *text, int *steps)
{
    static const char key[] = ":steps=";
    char *at = strcasestr(text, key), *end = NULL;
    const long count = at ? strtol(at + strlen(key), &end, 10) : 0;
    if (count < 1 || count > INDEX_MAX || (*end != '\0' && *end != ':'))
        return fail(FAIL_USAGE, "--inner needs its steps, from 1 up, as in cg:steps=5, not '%s'",
                    text);
    memmove(at, end, strlen(end) + 1);
    *steps = (int)count;
    return OK;
}

/* Parses a name without sweeps, and spells it in the standard way. */
static Status parse_choice(const Expansion *how, const char *text, Choice *choice)
{
    char *copy, spelled[SPEC_TEXT];
    TRY(pool_printf(how->pool, &copy, "%s", text));
    if (how->takes_steps)
        TRY(cut_steps(copy, &choice->number));
    TRY(spellings_refuse_method(how->catalogue, copy));
    TRY(spec_parse(how->catalogue, copy, &choice->spec));
    pool_release(copy);
    spec_format(&choice->spec, spelled);
    if (how->takes_steps)
        TRY(pool_printf(how->pool, &copy, "%s:steps=%d", spelled, choice->number));
    else
        TRY(pool_printf(how->pool, &copy, "%s", spelled));
    choice->text = copy;
    return OK;
}

static Status expand_name(const Expansion *how, const char *text, Choice choice);

/* The name has the sweep `range` in the setting that begins with the colon at `setting`. */
static Status expand_sweep(const Expansion *how, const char *text, const char *setting,
                           const char *range, Choice choice)
{
    const char *rest = range + strcspn(range, ":");
    const bool is_first = !choice.swept_key;
    char *piece, value[SWEEP_TEXT];
    Sweep sweep;
    TRY(pool_printf(how->pool, &piece, "%.*s", (int)(rest - range), range));
    TRY(sweep_parse(piece, &sweep));
    if (sweep.count > MAX_PLANS)
        return refuse_count();
    if (is_first) {
        TRY(pool_printf(how->pool, &piece, "%.*s", (int)MAX(range - setting - 2, 0), setting + 1));
        choice.swept_key = piece;
    }
    for (int64_t k = 0; k < sweep.count; k++) {
        sweep_value(&sweep, k, value);
        if (is_first)
            choice.swept_value = strtod(value, NULL);
        TRY(pool_printf(how->pool, &piece, "%.*s%s%s", (int)(range - text), text, value, rest));
        TRY(expand_name(how, piece, choice));
    }
    return OK;
}

/* Fills in the key of a swept bare value, and the spelling without the swept setting. */
static Status name_family(Pool *pool, Choice *choice)
{
    const Method *method = choice->spec.method;
    const bool bare = !*choice->swept_key ||
                      (method->bare_value && !strcasecmp(choice->swept_key, method->params[0].key));
    char *text;
    if (bare)
        choice->swept_key = method->params[0].key;
    TRY(pool_printf(pool, &text, ":%s%s", bare ? "" : choice->swept_key, bare ? "" : "="));
    const char *setting = strcasestr(choice->text, text);
    TRY(pool_printf(pool, &text, "%.*s%s", (int)(setting - choice->text), choice->text,
                    setting + 1 + strcspn(setting + 1, ":")));
    choice->unswept_text = text;
    return OK;
}

/* Under auto the levels go into the plan. They are read as those of ilu. */
static Status expand_open_levels(const Expansion *how, const Choice *open)
{
    Choices levels = {0};
    Expansion as_ilu = *how;
    as_ilu.choices = &levels;
    TRY(expand_name(&as_ilu, "ilu", (Choice){0}));
    for (int k = 0; k < levels.count; k++) {
        Choice *choice = &levels.item[k];
        char *text;
        choice->number = spec_integer(&choice->spec, "level");
        TRY(pool_printf(how->pool, &text, "auto level=%d", choice->number));
        choice->spec = open->spec;
        choice->text = text;
        choice->unswept_text = open->text;
        TRY(add_choice(how->pool, how->choices, choice));
    }
    return OK;
}

static Status expand_name(const Expansion *how, const char *text, Choice choice)
{
    for (const char *setting = strchr(text, ':'); setting; setting = strchr(setting + 1, ':')) {
        const char *mark = setting + 1 + strcspn(setting + 1, ":=");
        const char *value = *mark == '=' ? mark + 1 : setting + 1;
        if (looks_like_sweep(value))
            return expand_sweep(how, text, setting, value, choice);
    }
    TRY(parse_choice(how, text, &choice));
    const Words *levels = how->levels;
    if (levels && spec_is_open(&choice.spec))
        return expand_open_levels(how, &choice);
    if (!levels || !spec_takes(&choice.spec, "level") || spec_given(&choice.spec, "level")) {
        if (choice.swept_key)
            TRY(name_family(how->pool, &choice));
        return add_choice(how->pool, how->choices, &choice);
    }
    for (int k = 0; k < levels->count; k++) {
        char *with_level;
        TRY(pool_printf(how->pool, &with_level, "%s:level=%s", text, levels->item[k]));
        TRY(expand_name(how, with_level, choice));
    }
    return OK;
}

static Status expand_list(const Expansion *how, const Words *names)
{
    for (int k = 0; k < names->count; k++)
        TRY(expand_name(how, names->item[k], (Choice){0}));
    return names->count == 0 && how->levels ? expand_name(how, "auto", (Choice){0}) : OK;
}

static Status expand_sides(Pool *pool, const Words *names, Choices *choices)
{
    for (int k = 0; k < names->count; k++) {
        int place;
        TRY(parse_word("side", SIDE_WORDS, names->item[k], &place));
        const Side side = (Side)(SIDE_RIGHT + place);
        TRY(add_choice(pool, choices, &(Choice){.number = (int)side, .text = side_name(side)}));
    }
    return OK;
}

static Status expand_lists(Pool *pool, const Options *options, Choices list[LISTS])
{
    const Words *levels = options->levels.count > 0 ? &options->levels : NULL;
    const struct {
        int place;
        const Words *names;
        const Catalogue *catalogue;
    } lists[] = {
        {ACCELERATOR, &options->accelerators, &accel_catalogue},
        {PRECONDITIONER, &options->preconditioners, &precond_catalogue},
        {ORDER, &options->orders, &order_catalogue},
        {SCALE, &options->scales, &scale_catalogue},
        {PLUS, &options->plus, &precond_catalogue},
        {THEN, &options->then, &precond_catalogue},
        {INNER, &options->inner, &accel_catalogue},
    };
    for (size_t k = 0; k < COUNT_OF(lists); k++) {
        const int a = lists[k].place;
        const Expansion how = {pool, lists[k].catalogue, a == INNER,
                               a == PRECONDITIONER ? levels : NULL, &list[a]};
        TRY(expand_list(&how, lists[k].names));
    }
    TRY(expand_sides(pool, &options->sides, &list[SIDE]));
    for (int a = 0; a < LISTS; a++)
        if (list[a].count == 0)
            TRY(add_choice(pool, &list[a], &(Choice){0}));
    return OK;
}

static Status make_label(Pool *pool, const char *const text[LISTS], bool reduce, const char **label)
{
    static const char *const keys[LISTS] = {
        [SCALE] = "scale", [ORDER] = "order", [PLUS] = "plus",
        [THEN] = "then",   [INNER] = "inner", [SIDE] = "side",
    };
    const char *accelerator = text[ACCELERATOR] ? text[ACCELERATOR] : "auto";
    const char *preconditioner = text[PRECONDITIONER] ? text[PRECONDITIONER] : "auto";
    const bool open = strcmp(accelerator, "auto") == 0 && strncmp(preconditioner, "auto", 4) == 0;
    char *words;
    TRY(pool_printf(pool, &words, "%s%s%s%s", open ? "" : accelerator, open ? "" : "+",
                    preconditioner, reduce ? " reduced" : ""));
    for (int a = 0; a < LISTS; a++) {
        const char *before = words;
        if (!keys[a] || !text[a])
            continue;
        TRY(pool_printf(pool, &words, "%s %s=%s", before, keys[a], text[a]));
        pool_release(before);
    }
    *label = words;
    return OK;
}

static Status make_plan(Pool *pool, const Choice *const choice[LISTS], bool reduce,
                        LabelledPlan *made)
{
    *made = (LabelledPlan){.plan = {
                               .accelerator = choice[ACCELERATOR]->spec,
                               .preconditioner = choice[PRECONDITIONER]->spec,
                               .order = choice[ORDER]->spec,
                               .scale = choice[SCALE]->spec,
                               .side = (Side)choice[SIDE]->number,
                               .reduce = reduce,
                               .then = choice[THEN]->spec,
                               .plus = choice[PLUS]->spec,
                               .inner = choice[INNER]->spec,
                               .inner_steps = choice[INNER]->number,
                               .level = choice[PRECONDITIONER]->number,
                           }};
    if (spec_names(&made->plan.then, "auto") || spec_names(&made->plan.plus, "auto") ||
        spec_names(&made->plan.inner, "auto"))
        return fail(FAIL_USAGE, "--then, --plus and --inner need a named method, not auto");
    TRY(plan_apply_defaults(&made->plan));

    const char *text[LISTS];
    for (int a = 0; a < LISTS; a++)
        text[a] = choice[a]->text;
    TRY(make_label(pool, text, reduce, &made->label));
    for (int a = 0; a < LISTS && !made->swept_key; a++) {
        made->swept_key = choice[a]->swept_key;
        made->swept_value = choice[a]->swept_value;
        if (made->swept_key)
            text[a] = choice[a]->unswept_text;
    }
    return make_label(pool, text, reduce, &made->family);
}

/* A plan that is asked for again, to time it say, becomes "cg+ic #2". */
static Status number_repeats(Pool *pool, const Plans *plans)
{
    for (int k = plans->count - 1; k > 0; k--) {
        int earlier = 0;
        for (int j = 0; j < k; j++)
            earlier += strcmp(plans->item[j].label, plans->item[k].label) == 0;
        if (earlier == 0)
            continue;
        char *label;
        TRY(pool_printf(pool, &label, "%s #%d", plans->item[k].label, earlier + 1));
        plans->item[k].label = label;
    }
    return OK;
}

static Status add_product(Pool *pool, const Options *options, Plans *plans)
{
    Choices list[LISTS] = {0};
    TRY(expand_lists(pool, options, list));
    int count = 1;
    for (int a = 0; a < LISTS; a++) {
        count *= list[a].count;
        if (plans->count + count > MAX_PLANS)
            return refuse_count();
    }
    TRY(REALLOCATE(pool, plans->item, plans->count + count));
    for (int k = 0; k < count; k++) {
        const Choice *choice[LISTS];
        for (int a = LISTS - 1, rest = k; a >= 0; rest /= list[a--].count)
            choice[a] = &list[a].item[rest % list[a].count];
        TRY(make_plan(pool, choice, options->reduce, &plans->item[plans->count++]));
    }
    return OK;
}

/* ACCELERATOR+PRECONDITIONER stands for -a and -p. The plus of 1e+3 does not divide it. */
static Status add_pair(Pool *pool, const Options *options, const char *pair, Plans *plans)
{
    char *first;
    TRY(pool_printf(pool, &first, "%s", strcasecmp(pair, "auto") == 0 ? "auto+auto" : pair));
    char *plus = strchr(first, '+');
    while (plus && !isalpha((unsigned char)plus[1]))
        plus = strchr(plus + 1, '+');
    if (!plus)
        return fail(FAIL_USAGE, "--method takes pairs such as cg+ic or none+sor, not '%s'", pair);
    *plus = '\0';
    const char *names[] = {first, plus + 1};
    Options named = *options;
    named.accelerators = (Words){names, 1};
    named.preconditioners = (Words){names + 1, 1};
    return add_product(pool, &named, plans);
}

/* Even where no preconditioner takes them. */
static Status check_levels(const Words *levels)
{
    for (int k = 0; k < levels->count; k++) {
        const char *level = levels->item[k];
        if (level[strspn(level, "0123456789")] != '\0' && !looks_like_sweep(level))
            return fail(FAIL_USAGE, "--level must be a whole number from 0 up, not '%s'", level);
    }
    return OK;
}

Status plans_expand(Pool *pool, const Options *options, Plans *plans)
{
    const Words *pairs = &options->methods;
    *plans = (Plans){0};
    if (pairs->count > 0 && options->accelerators.count + options->preconditioners.count > 0)
        return fail(FAIL_USAGE, "--method takes the place of -a and -p; give one or the other");
    TRY(check_levels(&options->levels));
    if (pairs->count == 0)
        TRY(add_product(pool, options, plans));
    for (int k = 0; k < pairs->count; k++)
        TRY(add_pair(pool, options, pairs->item[k], plans));
    return number_repeats(pool, plans);
}
