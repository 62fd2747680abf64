#include "cli/plans.h"

#include "accel/accel.h"
#include "cli/sweep.h"
#include "precond/precond.h"
#include "transform/order.h"
#include "transform/scale.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MAX_PLANS = 10000 };

/* One value of one list. */
typedef struct {
    Spec spec;
    int number;       /* the Side, or the steps of an inner iteration */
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
    return OK;
}

static Status expand_sides(Pool *pool, const Words *names, Choices *choices)
{
    for (int k = 0; k < names->count; k++) {
        int place;
        TRY(parse_word("side", "right|left|split", names->item[k], &place));
        const Side side = (Side)(SIDE_RIGHT + place);
        TRY(add_choice(pool, choices, &(Choice){.number = (int)side, .text = side_name(side)}));
    }
    return OK;
}

static Status expand_axes(Pool *pool, const Options *options, Choices axis[LISTS])
{
    const Words *levels = options->levels.count > 0 ? &options->levels : NULL;
    const struct {
        int axis;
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
        const int a = lists[k].axis;
        const Expansion how = {pool, lists[k].catalogue, a == INNER,
                               a == PRECONDITIONER ? levels : NULL, &axis[a]};
        TRY(expand_list(&how, lists[k].names));
    }
    TRY(expand_sides(pool, &options->sides, &axis[SIDE]));
    for (int a = 0; a < LISTS; a++)
        if (axis[a].count == 0)
            TRY(add_choice(pool, &axis[a], &(Choice){0}));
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
    const bool open = strcmp(accelerator, "auto") == 0 && strcmp(preconditioner, "auto") == 0;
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

Status plans_expand(Pool *pool, const Options *options, Plans *plans)
{
    Choices axis[LISTS] = {0};
    TRY(expand_axes(pool, options, axis));
    plans->count = 1;
    for (int a = 0; a < LISTS; a++) {
        plans->count *= axis[a].count;
        if (plans->count > MAX_PLANS)
            return refuse_count();
    }
    TRY(ALLOCATE(pool, plans->item, plans->count));
    for (int k = 0; k < plans->count; k++) {
        const Choice *choice[LISTS];
        for (int a = LISTS - 1, rest = k; a >= 0; rest /= axis[a--].count)
            choice[a] = &axis[a].item[rest % axis[a].count];
        TRY(make_plan(pool, choice, options->reduce, &plans->item[k]));
    }
    return number_repeats(pool, plans);
}
