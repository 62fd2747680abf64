/* FROM..TO[/STEP] in exact decimal arithmetic: 0..1/0.05 has 0.15, and ends on 1. */
#ifndef ITSOLVE_CLI_SWEEP_H
#define ITSOLVE_CLI_SWEEP_H

#include "base/status.h"

enum { SWEEP_TEXT = 48 };

/* Value k is (first + k step) 10^exponent; for FROM..TO/xFACTOR, first factor^k 10^exponent. */
typedef struct {
    int64_t first, step, factor;
    int exponent;
    int64_t count;
} Sweep;

/* Whether the text begins as a sweep does: with a number and two dots. */
bool looks_like_sweep(const char *text);

/* Without a step, it is one unit of the last decimal place that is written, and at most 1. */
Status sweep_parse(const char *text, Sweep *sweep);

/* Gives `text`. */
const char *sweep_value(const Sweep *sweep, int64_t k, char text[SWEEP_TEXT]);

#endif
