/* The keys that say what a factorisation does with the fill that it drops. */
#ifndef ITSOLVE_PRECOND_PATTERN_RELAXED_H
#define ITSOLVE_PRECOND_PATTERN_RELAXED_H

#include "precond/precond.h"

#define relaxation_of PER_FIELD(relaxation_of)

typedef struct {
    double omega; /* the share of the dropped fill that goes to the diagonal */
    double shift; /* of the diagonal, relative to it */
} Relaxation;

/* clang-format off */
#define PARAMS_RELAXATION(omega)                                                                   \
    {"omega", PARAM_REAL, omega, -1, 1, NULL, "the share of dropped fill put on the diagonal"},    \
    {"delta", PARAM_REAL, NULL, 0, INFINITY, NULL, "sets omega = 1 - delta h"},                    \
    {"perturb", PARAM_REAL, "0", 0, INFINITY, NULL, "multiplies the diagonal by 1 + perturb h^2"}, \
    {"h", PARAM_REAL, "auto", 0, 1, "auto", "the mesh width; auto is 1 / (longest side + 1)"}
/* clang-format on */

Status relaxation_of(const PrecondInput *in, const Spec *spec, Relaxation *relaxation);

#endif
