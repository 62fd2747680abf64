#include "cli/sweep.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Fifteen digits survive a round trip through a double. */
static const int64_t DIGITS_BOUND = 1000000000000000;
enum { EXPONENT_BOUND = 290 };

/* digits 10^exponent */
typedef struct {
    int64_t digits;
    int exponent;
} Decimal;

/* Gives what follows the number, or NULL if there is none or it is too long. */
static const char *read_decimal(const char *text, Decimal *number)
{
    const int sign = *text == '-' ? -1 : 1;
    bool point = false, any = false;
    *number = (Decimal){0};
    for (text += *text == '-' || *text == '+';; text++) {
        if (*text == '.' && !point && text[1] != '.') {
            point = true;
            continue;
        }
        if (!isdigit((unsigned char)*text))
            break;
        if (number->digits >= DIGITS_BOUND / 10)
            return NULL;
        number->digits = 10 * number->digits + (*text - '0');
        number->exponent -= point;
        any = true;
    }
    number->digits *= sign;
    if (*text == 'e' || *text == 'E') {
        char *end;
        const long exponent = strtol(text + 1, &end, 10);
        if (end == text + 1 || exponent < -EXPONENT_BOUND || exponent > EXPONENT_BOUND)
            return NULL;
        number->exponent += (int)exponent;
        text = end;
    }
    return any && number->exponent >= -EXPONENT_BOUND ? text : NULL;
}

bool looks_like_sweep(const char *text)
{
    Decimal from;
    const char *rest = read_decimal(text, &from);
    return rest && strncmp(rest, "..", 2) == 0;
}

static bool lower_exponent(Decimal *number, int exponent)
{
    for (; number->exponent > exponent; number->exponent--) {
        if (llabs(number->digits) >= DIGITS_BOUND / 10)
            return false;
        number->digits *= 10;
    }
    return true;
}

static Status count_geometric(const char *text, int64_t last, Sweep *sweep)
{
    if (sweep->factor < 2 || sweep->first <= 0 || last < sweep->first)
        return fail(FAIL_USAGE, "the sweep '%s' must rise from above 0 by a whole factor", text);
    sweep->count = 1;
    for (int64_t value = sweep->first; value <= last / sweep->factor; value *= sweep->factor)
        sweep->count++;
    return OK;
}

Status sweep_parse(const char *text, Sweep *sweep)
{
    Decimal from, to = {0}, step = {1, 0};
    const char *rest = looks_like_sweep(text) ? read_decimal(text, &from) : NULL;
    rest = rest && rest[2] != '.' ? read_decimal(rest + 2, &to) : NULL;
    const bool stepped = rest && rest[0] == '/';
    const bool geometric = stepped && tolower((unsigned char)rest[1]) == 'x';
    if (stepped)
        rest = read_decimal(rest + 1 + geometric, &step);
    if (!rest || *rest)
        return fail(FAIL_USAGE, "'%s' is no sweep: write FROM..TO[/STEP], as in 0..1/0.05", text);

    int exponent = MIN(from.exponent, to.exponent);
    if (!stepped)
        step.exponent = MIN(exponent, 0);
    if (!geometric)
        exponent = MIN(exponent, step.exponent);
    if (!lower_exponent(&from, exponent) || !lower_exponent(&to, exponent) ||
        !lower_exponent(&step, geometric ? 0 : exponent))
        return fail(FAIL_USAGE, "the sweep '%s' needs more than 15 digits", text);
    *sweep = (Sweep){.first = from.digits, .factor = 1, .exponent = exponent};
    if (geometric) {
        sweep->factor = step.exponent == 0 ? step.digits : 0;
        return count_geometric(text, to.digits, sweep);
    }
    sweep->step = stepped || to.digits >= from.digits ? step.digits : -step.digits;
    if (sweep->step == 0 ||
        (to.digits != from.digits && (to.digits < from.digits) != (sweep->step < 0)))
        return fail(FAIL_USAGE, "the step of the sweep '%s' never leads to its end", text);
    sweep->count = (to.digits - from.digits) / sweep->step + 1;
    return OK;
}

const char *sweep_value(const Sweep *sweep, int64_t k, char text[SWEEP_TEXT])
{
    int64_t digits = sweep->first + k * sweep->step;
    for (; sweep->factor > 1 && k > 0; k--)
        digits *= sweep->factor;
    snprintf(text, SWEEP_TEXT, "%" PRId64 "e%d", digits, sweep->exponent);
    snprintf(text, SWEEP_TEXT, "%.15g", strtod(text, NULL));
    return text;
}
