/* What a method says about itself. `list`, completion, the parser of names and the checks on a plan
 * all read it here. Accelerators, preconditioners, orderings, scalings and problems each begin with
 * a Method. */
#ifndef ITSOLVE_BASE_METHOD_H
#define ITSOLVE_BASE_METHOD_H

#include "base/types.h"

typedef enum {
    PARAM_INTEGER, /* least <= value <= most, or one of `words` */
    PARAM_REAL,    /* likewise */
    PARAM_WORD,    /* one of `words` */
    PARAM_TEXT,    /* anything without a colon, case kept: a file's name, say */
    PARAM_METHOD,  /* another of the catalogue, with its keys as KEY.ITS_KEY; spec_text spells it */
} ParamKind;

typedef struct {
    const char *key;
    ParamKind kind;
    const char *fallback; /* the default as a user would write it; NULL for none */
    double least, most;
    const char *words; /* "auto|line" */
    const char *help;
} Param;

enum { MAX_PARAMS = 24 };

typedef enum {
    NEEDS_HERMITIAN = 1 << 0, /* accelerator: A and M Hermitian. Preconditioner: A */
    NEEDS_SYMMETRIC = 1 << 1, /* accelerator: A and M equal to their plain transposes */
    NEEDS_DEFINITE = 1 << 2,  /* A definite, of either sign */
    NEEDS_ADJOINT = 1 << 3,   /* accelerator: products with the conjugate transposes of A and M */
    NEEDS_GRID = 1 << 4,      /* a structured grid, detected or given */
    TAKES_SIDE = 1 << 5,      /* accelerator: left, right and split preconditioning differ */
    TAKES_RECTANGLE = 1 << 6, /* accelerator: solves least squares problems */
    IS_FLEXIBLE = 1 << 7,     /* accelerator: M may change from step to step */
    LOWERS_ERROR = 1 << 8,    /* accelerator: the error falls although the residual may rise */
    KEEPS_SYMMETRY = 1 << 9,  /* a Hermitian A gives a Hermitian M, or stays Hermitian */
    HAS_ADJOINT = 1 << 10,    /* preconditioner: can apply its conjugate transpose */
    HAS_HALVES = 1 << 11,     /* preconditioner: M = M_left M_right, for split preconditioning */
    ADAPTS_TO_SYMMETRY = 1 << 12, /* its set-up reads `needs_symmetry` */
} Trait;

typedef struct {
    const char *name;
    const char *alias; /* or NULL */
    const char *summary;
    unsigned traits;
    const Param *params; /* ends with a NULL key; NULL for none */
    bool bare_value;     /* NAME:VALUE sets params[0] */
} Method;

/* The methods of one kind. */
typedef struct {
    const char *kind;             /* "accelerator" */
    const Method *const *methods; /* ends with NULL */
} Catalogue;

/* Stands in each catalogue that has an automatic choice. */
extern const Method method_auto;

/* The method of that name or alias, in any letter case, or NULL. */
const Method *catalogue_find(const Catalogue *catalogue, const char *name);

/* Tracks which of several candidates is spelled most like a word. Starts as {.word = word}. */
typedef struct {
    const char *word;
    const char *nearest;
    size_t distance;
} Suggestion;

void suggestion_offer(Suggestion *suggestion, const char *candidate);

#endif
