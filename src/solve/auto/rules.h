/* Which plan to try next. */
#ifndef ITSOLVE_SOLVE_AUTO_RULES_H
#define ITSOLVE_SOLVE_AUTO_RULES_H

#include "solve/auto/facts.h"

typedef struct {
    Plan plan;
    const char *why;  /* NULL if there is no plan left */
    int64_t patience; /* the iterations that it is worth */
} Proposal;

/* Starts as (Ladder){pool, asked, facts}. The facts may change between proposals. */
typedef struct {
    Pool *pool;
    const Plan *asked;
    Facts facts;
    struct Tried *tried;
} Ladder;

/* The plan of the first rule that fits the facts and what the user has named, unless it is tried.
 */
Status ladder_peek(const Ladder *ladder, Proposal *proposal);

Status ladder_mark_tried(Ladder *ladder, const Plan *plan);

#endif
