#include "report/plot/axis.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* Ranges stay where they can be subtracted, divided and rounded outwards. */
static const double LARGEST = 1e305, SMALLEST = 1e-305;

/* Values closer than this, relatively, differ by rounding and are drawn as one. */
static const double NARROWEST = 1e-9;

void axis_cover(Axis *axis, double value)
{
    if (!isfinite(value) || (axis->logarithmic && value <= 0))
        return;
    value = fmin(fmax(value, axis->logarithmic ? SMALLEST : -LARGEST), LARGEST);
    axis->low = axis->covers ? fmin(axis->low, value) : value;
    axis->high = axis->covers ? fmax(axis->high, value) : value;
    axis->covers = true;
}

/* The least of 1, 2, 5, 10, 20, ... times a power of ten that is `least` or more. */
static double round_up(double least)
{
    const double decade = pow(10, floor(log10(least))), digits = least / decade * (1 - NARROWEST);
    return decade * (digits <= 1 ? 1 : digits <= 2 ? 2 : digits <= 5 ? 5 : 10);
}

static double linear_step(const Axis *axis, int intervals)
{
    const double step = round_up((axis->high - axis->low) / intervals);
    return axis->whole ? fmax(step, 1) : step;
}

void axis_round(Axis *axis)
{
    if (!axis->covers)
        axis_cover(axis, 1);
    const double size = fmax(fabs(axis->low), fabs(axis->high));
    if (axis->high - axis->low <= fmax(NARROWEST * size, SMALLEST)) {
        const double margin = axis->whole || size <= SMALLEST ? 1 : size / 2;
        axis->low -= axis->logarithmic ? axis->low / 2 : axis->low == 0 ? 0 : margin;
        axis->high += margin;
    }
    if (axis->tight)
        return;
    if (axis->logarithmic) {
        axis->low = pow(10, floor(log10(axis->low) + NARROWEST));
        axis->high = fmax(pow(10, ceil(log10(axis->high) - NARROWEST)), 10 * axis->low);
    } else {
        const double step = linear_step(axis, 10);
        axis->low = step * floor(axis->low / step + NARROWEST);
        axis->high = step * ceil(axis->high / step - NARROWEST);
    }
}

double axis_fraction(const Axis *axis, double value)
{
    value = fmin(fmax(value, axis->low), axis->high);
    const double fraction = axis->logarithmic
                                ? (log(value) - log(axis->low)) / (log(axis->high) - log(axis->low))
                                : (value - axis->low) / (axis->high - axis->low);
    return axis->downwards ? 1 - fraction : fraction;
}

/* All ticks of an axis have one form, with the digits that the step needs. */
static void spell(Tick *tick, double step, double size)
{
    const int last = (int)floor(log10(step) + NARROWEST), first = (int)floor(log10(size));
    if (tick->value == 0)
        strcpy(tick->text, "0");
    else if (first < 7 && first > -5)
        snprintf(tick->text, sizeof tick->text, "%.*f", MAX(0, -last), tick->value);
    else
        snprintf(tick->text, sizeof tick->text, "%.*g", first - last + 1, tick->value);
}

static int linear_ticks(const Axis *axis, int room, Tick *tick)
{
    const double step = linear_step(axis, room - 1), first = ceil(axis->low / step - 1e-6);
    int count = 0;
    for (; count < MAX_TICKS && first + count <= axis->high / step + 1e-6; count++) {
        tick[count] = (Tick){.value = (first + count) * step};
        spell(&tick[count], step, fmax(fabs(axis->low), fabs(axis->high)));
    }
    return count;
}

/* For a few decades: 1, 2, 5, 10 and so on. Gives more than `room` if they do not fit. */
static int ticks_within_decades(const Axis *axis, int room, Tick *tick)
{
    int count = 0;
    double value = round_up(axis->low);
    for (; count < room && value <= axis->high * (1 + NARROWEST); count++) {
        tick[count] = (Tick){.value = value};
        snprintf(tick[count].text, sizeof tick->text, "%g", value);
        value = round_up(1.5 * value);
    }
    return count + (value <= axis->high * (1 + NARROWEST));
}

static int logarithmic_ticks(const Axis *axis, int room, Tick *tick)
{
    const int low = (int)ceil(log10(axis->low) - NARROWEST);
    const int high = (int)floor(log10(axis->high) + NARROWEST);
    int count = ticks_within_decades(axis, room, tick);
    if (count <= room)
        return count >= 3 ? count : linear_ticks(axis, room, tick);
    const int step = (int)round_up(fmax(1, (double)(high - low) / (room - 1)));
    count = 0;
    for (int exponent = low; exponent <= high && count < MAX_TICKS; exponent++) {
        if (exponent % step != 0)
            continue;
        tick[count] = (Tick){.value = pow(10, exponent), .power = true};
        snprintf(tick[count++].text, sizeof tick->text, "%d", exponent);
    }
    return count;
}

int axis_ticks(const Axis *axis, int room, Tick tick[MAX_TICKS])
{
    room = MAX(3, MIN(room, MAX_TICKS));
    return axis->logarithmic ? logarithmic_ticks(axis, room, tick) : linear_ticks(axis, room, tick);
}
