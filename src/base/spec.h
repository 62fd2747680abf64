/* A method with values for its parameters: NAME[:VALUE][:KEY=VALUE]... as plain data. */
#ifndef ITSOLVE_BASE_SPEC_H
#define ITSOLVE_BASE_SPEC_H

#include "base/method.h"
#include "base/status.h"

enum { SPEC_STORE = 1024, SPEC_TEXT = 2 * SPEC_STORE };

/* Holds no pointer but `method`, so it is copied by assignment. All zero means "not named". */
typedef struct {
    const Method *method;
    uint16_t value_at[MAX_PARAMS]; /* where in `store` a given value starts, plus 1; else 0 */
    uint16_t stored;
    char store[SPEC_STORE];
} Spec;

/* Gives FAIL_USAGE with the nearest known name or key. */
Status spec_parse(const Catalogue *catalogue, const char *text, Spec *spec);

/* Checks a value, written as the format says, and sets it. */
Status spec_set(Spec *spec, const char *key, const char *format, ...) PRINTF_LIKE(3, 4);

/* Sets a number so that it reads back to the same bits. */
Status spec_set_number(Spec *spec, const char *key, double value);

/* Whether the method has this key, and whether a value was given for it. */
bool spec_takes(const Spec *spec, const char *key);
bool spec_given(const Spec *spec, const char *key);

/* The given value, else the default, else NULL. */
const char *spec_text(const Spec *spec, const char *key);

/* The same as a number; NaN for a word or for no value. */
double spec_number(const Spec *spec, const char *key);

/* The same as an integer; 0 for a word or for no value. */
int spec_integer(const Spec *spec, const char *key);

bool spec_is(const Spec *spec, const char *key, const char *word);

/* Whether the spec names this method. */
bool spec_names(const Spec *spec, const char *name);

/* Whether the method has any of these Traits. */
bool spec_has_trait(const Spec *spec, unsigned traits);

/* The spelling that spec_parse reads back: the name and the given values. Gives `text`. */
const char *spec_format(const Spec *spec, char text[SPEC_TEXT]);

bool spec_equal(const Spec *a, const Spec *b);

#endif
