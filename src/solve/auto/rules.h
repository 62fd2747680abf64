#ifndef ITSOLVE_SOLVE_AUTO_RULES_H
#define ITSOLVE_SOLVE_AUTO_RULES_H

#include "config.h"
#include "solve/auto/facts.h"

/* The best orderings for little fill that this build has: a quick one, and a thorough one. */
#ifdef HAVE_AMD
#define SPARSE_ORDER "amd"
#else
#define SPARSE_ORDER "rcm"
#endif
#ifdef HAVE_METIS
#define SPARSEST_ORDER "nd"
#else
#define SPARSEST_ORDER SPARSE_ORDER
#endif

enum { ENDLESS = INDEX_MAX };

typedef struct {
    Facts given, unless; /* all of the first must hold, and none of the second */
    const char *accelerator, *preconditioner, *order, *scale; /* NULL: one that suits the rest */
    int patience; /* the iterations that the plan is worth */
    const char *why;
} Rule;

/* Each ends with a NULL `why`. */
extern const Rule open_rules[], named_rules[];

#endif
