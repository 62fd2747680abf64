/* What the failed plans show: whether another is worth trying, and why none has worked. */
#ifndef ITSOLVE_SOLVE_AUTO_POST_MORTEM_H
#define ITSOLVE_SOLVE_AUTO_POST_MORTEM_H

#include "solve/job.h"

/* Starts as all zero. */
typedef struct {
    Result best;                 /* the measures of the best iterate so far, and that iterate */
    int floors;                  /* the plans that ended at the level of rounding */
    bool floor_is_final;         /* no plan can get below it */
    bool exact_failed;           /* even complete factors gave no solution */
    char singular[MESSAGE_SIZE]; /* what a plan has said of singularity */
} PostMortem;

/* Takes in a plan that has failed. */
void post_mortem_add(PostMortem *known, const Controls *controls, const Result *result);

/* Whether the next plan should go on from the result's iterate. One that is far too large would
 * leave its rounding errors in every later one. */
bool is_good_start(const Controls *controls, const Result *result);

/* Puts the best iterate in the result, and says why it is no solution. `deficiency` is why the
 * matrix is structurally singular, or NULL. */
void post_mortem_close(const PostMortem *known, const char *deficiency, int plans, Result *result);

/* The length of a message without the advice at its end. */
int length_without_advice(const char *message);

#endif
