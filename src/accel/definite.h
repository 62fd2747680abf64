/* The watch that the descent methods keep on A and M. Each may be definite of either sign. Where a
 * sign changes, their theory is lost but their recurrences often still arrive, so they go on. */
#ifndef ITSOLVE_ACCEL_DEFINITE_H
#define ITSOLVE_ACCEL_DEFINITE_H

#include "accel/accel.h"

/* Starts as all zero. */
typedef struct {
    double rho;       /* the latest r^H M^-1 r */
    double curvature; /* the latest p^H A p */
} Signs;

static inline Status watch_signs(Iteration *it, Signs *signs, double rho, double curvature)
{
    static const char of_m[] = "the preconditioner is not definite; try -a gmres";
    static const char of_a[] = FOUND_INDEFINITE " or singular; try -a minres";
    if (!is_divisor(rho) || !is_divisor(curvature))
        return fail(FAIL_METHOD, "%s", is_divisor(rho) ? of_a : of_m);
    const bool m_turns = signs->rho != 0 && (rho > 0) != (signs->rho > 0);
    const bool a_turns = signs->curvature != 0 && (curvature > 0) != (signs->curvature > 0);
    *signs = (Signs){rho, curvature};
    if (it->indefinite || !(m_turns || a_turns))
        return OK;
    it->indefinite = true;
    return note(it->notes, NOTE_WARNING, "%s", m_turns ? of_m : of_a);
}

#endif
