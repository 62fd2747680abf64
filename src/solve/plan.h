/* A plan: which methods to run. Plain data, made by the command line, by sweeps and by auto. */
#ifndef ITSOLVE_SOLVE_PLAN_H
#define ITSOLVE_SOLVE_PLAN_H

#include "base/notes.h"
#include "base/spec.h"
#include "sparse/properties.h"

typedef enum { SIDE_UNNAMED, SIDE_RIGHT, SIDE_LEFT, SIDE_SPLIT } Side;

/* A Spec that is all zero was not named. All zero is the plan of a run with no options. */
typedef struct {
    Spec accelerator, preconditioner;
    Spec order, scale;
    Side side;
    bool reduce;
    Spec then, plus; /* M is (preconditioner + plus), then `then` */
    Spec inner;      /* an accelerator, which applies M through `inner_steps` steps */
    int inner_steps;
    int level; /* of fill, for auto to give to the preconditioner that it chooses */
} Plan;

enum { PLAN_TEXT = 8 * SPEC_TEXT };

/* "right", "left" or "split". */
const char *side_name(Side side);

/* Whether the choice is left to auto: unnamed, or named `auto`. */
bool spec_is_open(const Spec *spec);

/* Under a named preconditioner, an unnamed order is `natural` and an unnamed scaling `none`. */
Status plan_apply_defaults(Plan *plan);

/* Whether nothing is left to choose. */
bool plan_is_complete(const Plan *plan);

/* Whether the two need the same transforms and preconditioner. */
bool plan_shares_setup(const Plan *a, const Plan *b);

/* The options that repeat a plan, quoted for a shell: "-a cg -p ic:1 -r rcm". Gives `text`. */
const char *plan_options(const Plan *plan, char text[PLAN_TEXT]);

/* Holds a complete plan against the traits of its methods. Warns of a pairing that may fail;
 * refuses one that must, naming one that can work. */
Status plan_check(const Plan *plan, const Csr *a, const Properties *properties, Notes *notes);

#endif
