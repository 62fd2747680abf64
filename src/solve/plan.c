#include "solve/plan.h"

#include "transform/order.h"
#include "transform/scale.h"

#include <stdio.h>
#include <string.h>

const char *side_name(Side side)
{
    return side == SIDE_LEFT ? "left" : side == SIDE_SPLIT ? "split" : "right";
}

bool spec_is_open(const Spec *spec)
{
    return !spec->method || spec->method == &method_auto;
}

Status plan_apply_defaults(Plan *plan)
{
    if (spec_is_open(&plan->preconditioner))
        return OK;
    if (!plan->order.method)
        TRY(spec_parse(&order_catalogue, "natural", &plan->order));
    if (!plan->scale.method)
        TRY(spec_parse(&scale_catalogue, "none", &plan->scale));
    return OK;
}

bool plan_is_complete(const Plan *plan)
{
    return !spec_is_open(&plan->accelerator) && !spec_is_open(&plan->preconditioner) &&
           !spec_is_open(&plan->order) && !spec_is_open(&plan->scale);
}

bool plan_shares_setup(const Plan *a, const Plan *b)
{
    return spec_equal(&a->preconditioner, &b->preconditioner) && spec_equal(&a->order, &b->order) &&
           spec_equal(&a->scale, &b->scale) && a->reduce == b->reduce &&
           spec_equal(&a->then, &b->then) && spec_equal(&a->plus, &b->plus) &&
           spec_equal(&a->inner, &b->inner) && a->inner_steps == b->inner_steps;
}

static void append(char text[PLAN_TEXT], const char *more, size_t length)
{
    const size_t used = strlen(text);
    snprintf(text + used, PLAN_TEXT - used, "%.*s", (int)length, more);
}

static void append_word(char text[PLAN_TEXT], const char *word)
{
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789:=.+-_/";
    const bool quoted = word[strspn(word, plain)] != '\0';
    append(text, " ", text[0] != '\0');
    append(text, "'", quoted);
    for (; *word; word++)
        append(text, *word == '\'' ? "'\\''" : word, *word == '\'' ? 4 : 1);
    append(text, "'", quoted);
}

static void append_option(char text[PLAN_TEXT], const char *option, const Spec *spec,
                          const char *implied)
{
    char value[SPEC_TEXT];
    if (!spec->method || spec_names(spec, implied))
        return;
    append_word(text, option);
    append_word(text, spec_format(spec, value));
}

const char *plan_options(const Plan *plan, char text[PLAN_TEXT])
{
    const bool named = !spec_is_open(&plan->preconditioner);
    text[0] = '\0';
    append_option(text, "-a", &plan->accelerator, "auto");
    append_option(text, "-p", &plan->preconditioner, "auto");
    char number[32];
    if (!named && plan->level > 0) {
        snprintf(number, sizeof number, "%d", plan->level);
        append_word(text, "-l");
        append_word(text, number);
    }
    append_option(text, "-r", &plan->order, named ? "natural" : "auto");
    append_option(text, "-s", &plan->scale, named ? "none" : "auto");
    append_option(text, "--plus", &plan->plus, "");
    append_option(text, "--then", &plan->then, "");
    append_option(text, "--inner", &plan->inner, "");
    if (plan->inner.method)
        append(text, number,
               (size_t)snprintf(number, sizeof number, ":steps=%d", plan->inner_steps));
    if (plan->side != SIDE_UNNAMED) {
        append_word(text, "--side");
        append_word(text, side_name(plan->side));
    }
    if (plan->reduce)
        append_word(text, "--reduce");
    return text;
}
