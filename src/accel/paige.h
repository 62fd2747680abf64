/* What MINRES and SYMMLQ share (Paige & Saunders 1975): Lanczos' process from b, and the
 * reflections that make its tridiagonal matrix triangular. */
#ifndef ITSOLVE_ACCEL_PAIGE_H
#define ITSOLVE_ACCEL_PAIGE_H

#include "accel/accel.h"
#include "kernel/lanczos.h"

#define paige_start PER_FIELD(paige_start)
#define paige_step PER_FIELD(paige_step)

/* After step k, column k of the triangle is (epsilon, delta, gamma), ending on the diagonal. */
typedef struct {
    Lanczos lanczos;
    double epsilon, delta, gamma;
    double gamma_bar;    /* gamma, before reflection k */
    double cosine, sine; /* of reflection k */
    double epsilon_next, delta_bar;
    double largest; /* of the gammas */
} Paige;

Status paige_start(Iteration *it, Paige *s);
Status paige_step(Paige *s);

/* Whether the last step has made the triangle singular. */
static inline bool paige_is_singular(const Paige *s)
{
    return is_negligible(s->gamma, s->largest);
}

#endif
