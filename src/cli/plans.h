/* From the lists and sweeps of a command line to the plans of its runs. */
#ifndef ITSOLVE_CLI_PLANS_H
#define ITSOLVE_CLI_PLANS_H

#include "cli/options.h"

typedef struct {
    Plan plan;         /* with plan_apply_defaults done */
    const char *label; /* "cg+ric:omega=0.5 order=rcm", unique among the plans */

    /* The first swept parameter, or NULL. Plans that differ in it alone have one `family`. */
    const char *swept_key; /* "omega" */
    double swept_value;
    const char *family; /* "cg+ric order=rcm" */
} LabelledPlan;

typedef struct {
    LabelledPlan *item;
    int count;
} Plans;

/* The product of the lists. Accelerators change fastest, so that they share a set-up. */
Status plans_expand(Pool *pool, const Options *options, Plans *plans);

#endif
