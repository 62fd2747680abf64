#include "base/spec.h"

#include <ctype.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static int param_index(const Method *method, const char *key)
{
    for (int k = 0; method && method->params && method->params[k].key; k++)
        if (strcasecmp(method->params[k].key, key) == 0)
            return k;
    return -1;
}

static bool is_among(const char *word, const char *words)
{
    while (words && *words) {
        const size_t length = strcspn(words, "|");
        if (strlen(word) == length && strncasecmp(word, words, length) == 0)
            return true;
        words += length + (words[length] == '|');
    }
    return false;
}

static double number_or_nan(const char *text)
{
    if (!text || isspace((unsigned char)*text))
        return NAN;
    char *end;
    const double number = strtod(text, &end);
    return end != text && *end == '\0' && isfinite(number) ? number : NAN;
}

static Status refuse_value(const Method *method, const Param *param, const char *value)
{
    if (param->kind == PARAM_WORD)
        return fail(FAIL_USAGE, "%s: %s must be one of %s, not '%s'", method->name, param->key,
                    param->words, value);
    char range[80] = "";
    if (isfinite(param->least) && param->most < INDEX_MAX)
        snprintf(range, sizeof range, " from %.10g to %.10g", param->least, param->most);
    else if (isfinite(param->least))
        snprintf(range, sizeof range, " from %.10g up", param->least);
    return fail(FAIL_USAGE, "%s: %s must be %s%s%s%s, not '%s'", method->name, param->key,
                param->kind == PARAM_INTEGER ? "a whole number" : "a number", range,
                param->words ? ", or " : "", param->words ? param->words : "", value);
}

static bool is_text(const Param *param)
{
    return param->kind == PARAM_TEXT || param->kind == PARAM_METHOD;
}

static bool is_allowed(const Param *param, const char *value)
{
    if (is_text(param) || is_among(value, param->words))
        return true;
    const double number = number_or_nan(value);
    if (param->kind == PARAM_WORD || !(number >= param->least && number <= param->most))
        return false;
    return param->kind == PARAM_REAL || (number == floor(number) && fabs(number) <= INDEX_MAX);
}

static Status refuse_key(const Method *method, const char *key)
{
    Suggestion suggestion = {.word = key};
    for (const Param *param = method->params; param && param->key; param++)
        suggestion_offer(&suggestion, param->key);
    if (!suggestion.nearest)
        return fail(FAIL_USAGE, "%s takes no parameters", method->name);
    return fail(FAIL_USAGE, "%s has no parameter '%s'; did you mean '%s'?", method->name, key,
                suggestion.nearest);
}

Status spec_set(Spec *spec, const char *key, const char *format, ...)
{
    const int k = param_index(spec->method, key);
    if (k < 0)
        return refuse_key(spec->method, key);
    const Param *param = &spec->method->params[k];
    char *value = spec->store + spec->stored;
    const int room = SPEC_STORE - spec->stored;
    va_list values;
    va_start(values, format);
    const int length = vsnprintf(value, (size_t)room, format, values);
    va_end(values);
    if (length <= 0 || length >= room)
        return fail(FAIL_USAGE, "%s: the value of %s is %s", spec->method->name, param->key,
                    length == 0 ? "missing" : "too long");
    if (!is_allowed(param, value))
        return refuse_value(spec->method, param, value);
    for (char *letter = value; *letter && !is_text(param); letter++)
        *letter = (char)tolower((unsigned char)*letter);
    spec->value_at[k] = (uint16_t)(spec->stored + 1);
    spec->stored = (uint16_t)(spec->stored + length + 1);
    return OK;
}

Status spec_set_number(Spec *spec, const char *key, double value)
{
    char text[32];
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, value);
        if (strtod(text, NULL) == value)
            break;
    }
    return spec_set(spec, key, "%s", text);
}

static Status refuse_name(const Catalogue *catalogue, const char *name)
{
    Suggestion suggestion = {.word = name};
    for (const Method *const *method = catalogue->methods; *method; method++) {
        suggestion_offer(&suggestion, (*method)->name);
        if ((*method)->alias)
            suggestion_offer(&suggestion, (*method)->alias);
    }
    return fail(FAIL_USAGE, "unknown %s '%s'; did you mean '%s'? 'itsolve list' shows them all",
                catalogue->kind, name, suggestion.nearest);
}

/* Ends `text` at its first `separator`, and gives what follows, or NULL. */
static char *cut_at(char *text, char separator)
{
    char *found = strchr(text, separator);
    if (found)
        *found++ = '\0';
    return found;
}

static Status parse_setting(Spec *spec, char *setting)
{
    const Method *method = spec->method;
    const char *key = setting, *value = cut_at(setting, '=');
    if (!value) {
        if (!method->params)
            return refuse_key(method, setting);
        if (!method->bare_value)
            return fail(FAIL_USAGE, "%s takes no bare value: write KEY=VALUE, such as %s:%s=...",
                        method->name, method->name, method->params[0].key);
        key = method->params[0].key;
        value = setting;
    }
    if (spec_given(spec, key))
        return fail(FAIL_USAGE, "%s: %s is given twice", method->name, key);
    return spec_set(spec, key, "%s", value);
}

static void append(char text[SPEC_TEXT], const char *mark, const char *more, size_t length)
{
    const size_t used = strlen(text);
    snprintf(text + used, SPEC_TEXT - used, "%s%.*s", mark, (int)length, more);
}

static const char *spell(const Spec *spec, bool bare_value, char text[SPEC_TEXT])
{
    const Method *method = spec->method;
    snprintf(text, SPEC_TEXT, "%s", method ? method->name : "");
    for (int k = 0; method && k < MAX_PARAMS; k++) {
        if (spec->value_at[k] == 0)
            continue;
        const char *key = method->params[k].key, *value = spec->store + spec->value_at[k] - 1;
        const bool bare = k == 0 && bare_value && !strchr(value, '=');
        /* Only a PARAM_METHOD has colons: "ilu:level=1" becomes "local=ilu:local.level=1". */
        for (const char *mark = bare ? "" : "="; *value; mark = ".") {
            const size_t length = strcspn(value, ":");
            append(text, ":", key, bare ? 0 : strlen(key));
            append(text, mark, value, length);
            value += length + (value[length] == ':');
        }
    }
    return text;
}

/* If the setting is KEY.REST, and KEY is a PARAM_METHOD, gives its index; else -1. */
static int nested_index(const Method *method, char *setting)
{
    char *dot = setting + strcspn(setting, ".=");
    if (*dot != '.')
        return -1;
    *dot = '\0';
    const int k = param_index(method, setting);
    *dot = '.';
    return k >= 0 && method->params[k].kind == PARAM_METHOD ? k : -1;
}

/* Checks the method that parameter k names, with the settings that are meant for it. */
static Status parse_nested(const Catalogue *catalogue, Spec *spec, int k, char *settings,
                           const char *end)
{
    const char *key = spec->method->params[k].key, *name = spec_text(spec, key);
    char text[SPEC_TEXT];
    snprintf(text, sizeof text, "%s", name);
    for (char *setting = settings; setting && setting < end; setting += strlen(setting) + 1)
        if (nested_index(spec->method, setting) == k)
            append(text, ":", setting + strlen(key) + 1, strlen(setting + strlen(key) + 1));
    if (!spec_given(spec, key) && strcmp(text, name) == 0)
        return OK;
    Spec nested;
    TRY(spec_parse(catalogue, text, &nested));
    return spec_set(spec, key, "%s", spell(&nested, false, text));
}

Status spec_parse(const Catalogue *catalogue, const char *text, Spec *spec)
{
    char copy[SPEC_TEXT];
    if (strlen(text) >= sizeof copy)
        return fail(FAIL_USAGE, "the name of the %s is too long", catalogue->kind);
    memcpy(copy, text, strlen(text) + 1);
    char *const settings = cut_at(copy, ':');
    const Method *method = catalogue_find(catalogue, copy);
    *spec = (Spec){.method = method};
    if (!method)
        return refuse_name(catalogue, copy);
    for (char *rest = settings; rest;) {
        char *setting = rest;
        rest = cut_at(setting, ':');
        if (nested_index(method, setting) < 0)
            TRY(parse_setting(spec, setting));
    }
    for (int k = 0; method->params && method->params[k].key; k++)
        if (method->params[k].kind == PARAM_METHOD)
            TRY(parse_nested(catalogue, spec, k, settings, copy + strlen(text)));
    return OK;
}

bool spec_takes(const Spec *spec, const char *key)
{
    return param_index(spec->method, key) >= 0;
}

bool spec_given(const Spec *spec, const char *key)
{
    const int k = param_index(spec->method, key);
    return k >= 0 && spec->value_at[k] > 0;
}

const char *spec_text(const Spec *spec, const char *key)
{
    const int k = param_index(spec->method, key);
    if (k < 0)
        return NULL;
    return spec->value_at[k] > 0 ? spec->store + spec->value_at[k] - 1
                                 : spec->method->params[k].fallback;
}

double spec_number(const Spec *spec, const char *key)
{
    return number_or_nan(spec_text(spec, key));
}

int spec_integer(const Spec *spec, const char *key)
{
    const double number = spec_number(spec, key);
    return isnan(number) ? 0 : (int)number;
}

bool spec_is(const Spec *spec, const char *key, const char *word)
{
    const char *text = spec_text(spec, key);
    return text && strcmp(text, word) == 0;
}

bool spec_names(const Spec *spec, const char *name)
{
    return spec->method && strcmp(spec->method->name, name) == 0;
}

bool spec_has_trait(const Spec *spec, unsigned traits)
{
    return spec->method && (spec->method->traits & traits);
}

const char *spec_format(const Spec *spec, char text[SPEC_TEXT])
{
    return spell(spec, spec->method && spec->method->bare_value, text);
}

bool spec_equal(const Spec *a, const Spec *b)
{
    char a_text[SPEC_TEXT], b_text[SPEC_TEXT];
    return strcmp(spec_format(a, a_text), spec_format(b, b_text)) == 0;
}
