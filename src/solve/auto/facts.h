/* The terms in which auto's rules are written. */
#ifndef ITSOLVE_SOLVE_AUTO_FACTS_H
#define ITSOLVE_SOLVE_AUTO_FACTS_H

#include "solve/auto/survey.h"
#include "solve/plan.h"

typedef enum {
    /* Of the matrix. */
    RECTANGULAR = 1 << 0,
    LARGE = 1 << 1,     /* a factorisation could take long */
    SYMMETRIC = 1 << 2, /* or Hermitian */
    HERMITIAN = 1 << 3,
    DEFINITE = 1 << 4, /* as far as anything has shown */
    FULL_DIAGONAL = 1 << 5,
    DOMINANT = 1 << 6, /* these five as in the Survey, for nearly all rows */
    WEIGHTY = 1 << 7,
    DIFFUSIVE = 1 << 8,
    SHIFTED = 1 << 9,
    DISPLACED = 1 << 10,
    BLOCKS = 1 << 11,
    ANCHORED = 1 << 12, /* large, with a diagonal that elimination had better keep */

    /* Learnt on the way. */
    UNMATCHED = 1 << 13, /* structurally singular */
    CHEAP_LU = 1 << 14,  /* complete factors cost no more than a long iteration */
    HUGE_LU = 1 << 15,   /* they do not fit in memory */
    PRICED = CHEAP_LU | HUGE_LU,

    /* Of what the user has named. */
    NAMED = 1 << 16,       /* the preconditioner */
    LEVELLED = 1 << 17,    /* a level of fill */
    UNBALANCED = 1 << 18,  /* something that makes M unsymmetric */
    VARYING = 1 << 19,     /* something that makes M change from step to step */
    EITHER_SIGN = 1 << 20, /* a preconditioner that may be indefinite if A is */
} Fact;

/* A set of Facts. */
typedef unsigned Facts;

Facts facts_of(const Survey *survey, const Plan *asked);

/* The facts of the matrix, in one line. */
Status facts_describe(Pool *pool, const Survey *survey, char **text);

#endif
