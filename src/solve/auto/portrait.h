/* All that `itsolve info` tells of a matrix: what auto sees, what it would do, and some measures
 * that a solve has no time for. */
#ifndef ITSOLVE_SOLVE_AUTO_PORTRAIT_H
#define ITSOLVE_SOLVE_AUTO_PORTRAIT_H

#include "solve/auto/ladder.h"
#include "sparse/system.h"

enum { MAX_PROPOSALS = 16 };

typedef struct {
    const char *name;
    Survey survey;
    Grid grid;
    double entry_sum[2]; /* real and imaginary */
    double frobenius_norm;
    double smallest_entry; /* in magnitude, zeros apart; NaN if there is none */
    Offset stored_zeros;
    Index shortest_row, longest_row;
    Index lower_bandwidth, upper_bandwidth;
    Index empty_rows, empty_columns;
    bool symmetric_pattern;

    char *description;
    int proposals; /* the first plan, and those that would follow if it failed */
    Proposal proposal[MAX_PROPOSALS];
} Portrait;

typedef Status Portray(Pool *pool, const System *system, const Plan *asked, Portrait *portrait);
Portray portray_real, portray_complex;

/* Reads the system's name, matrix and grid. */
static inline Status portray(Pool *pool, const System *system, const Plan *asked,
                             Portrait *portrait)
{
    const bool is_complex = system->a.field == FIELD_COMPLEX;
    return (is_complex ? portray_complex : portray_real)(pool, system, asked, portrait);
}

#endif
