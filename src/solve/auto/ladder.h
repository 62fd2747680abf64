/* Turns the rules into plans, one after another. */
#ifndef ITSOLVE_SOLVE_AUTO_LADDER_H
#define ITSOLVE_SOLVE_AUTO_LADDER_H

#include "solve/auto/facts.h"
#include "solve/auto/price.h"

typedef struct {
    Plan plan;
    const char *why;  /* NULL if there is no plan left */
    int64_t patience; /* the iterations that it is worth */
    bool is_dear;     /* it computes complete factors, which are not cheap here */
    bool is_second_try;
} Proposal;

/* Starts as (Ladder){pool, a, asked, facts}. The facts may change between proposals. */
typedef struct {
    Pool *pool;
    const Csr *a;
    const Plan *asked;
    Facts facts;
    bool guesses_price; /* takes the LU of a small matrix for cheap, and of a large one for dear */
    bool priced;
    LuSize lu;
    char *deficiency; /* why the matrix is structurally singular, if that has shown */
    struct Tried *tried;
} Ladder;

/* The plan of the first rule that fits the facts and the methods that the user has named, unless it
 * has been tried. */
Status ladder_peek(Ladder *ladder, Proposal *proposal);

Status ladder_mark_tried(Ladder *ladder, const Plan *plan);

/* Finds out whether the matrix is structurally singular. */
Status ladder_test_structure(Ladder *ladder);

#endif
