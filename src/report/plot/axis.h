/* The range of an axis, and its ticks. */
#ifndef ITSOLVE_REPORT_PLOT_AXIS_H
#define ITSOLVE_REPORT_PLOT_AXIS_H

#include "base/types.h"

/* Starts with its label and flags, takes the data in through axis_cover, and is then rounded. */
typedef struct {
    const char *label;
    bool logarithmic;
    bool whole;     /* ticks only at whole numbers */
    bool downwards; /* the rows of a matrix */
    bool tight;     /* ends with the data, not with a round number */
    bool covers;    /* `low` and `high` are set */
    double low, high;
    const char *const *names; /* if set, the ticks are these words, at low + 0.5, low + 1.5, ... */
} Axis;

/* Widens the range to hold a value, unless the scale has no place for it. */
void axis_cover(Axis *axis, double value);

/* Widens the range to round numbers. It is never empty afterwards. */
void axis_round(Axis *axis);

/* From 0 at the left or bottom to 1. A value outside, such as 0 on a log scale, is at the edge. */
double axis_fraction(const Axis *axis, double value);

enum { MAX_TICKS = 16 };

typedef struct {
    double value;
    char text[32];
    bool power; /* the value is a power of ten, and `text` its exponent */
} Tick;

/* Gives the number of ticks: at most `room`, if that is 3 or more. */
int axis_ticks(const Axis *axis, int room, Tick tick[MAX_TICKS]);

#endif
