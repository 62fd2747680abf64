/* The second level of a Schwarz method. */
#ifndef ITSOLVE_PRECOND_SUBDOMAIN_COARSE_H
#define ITSOLVE_PRECOND_SUBDOMAIN_COARSE_H

#include "precond/precond.h"
#include "precond/subdomain/cover.h"

#define coarse_add PER_FIELD(coarse_add)

/* Adds the correction Q = Z (Z^H A Z)^-1 Z^H to `m`, where column s of Z is constant on part s and
 * zero elsewhere (Nicolaides 1987), and `solver` stands for the inverse. M^-1 becomes Q + M^-1, or
 * if `balanced`, a step of Q, one of M and one of Q (Mandel 1993). */
Status coarse_add(const PrecondInput *in, const Cover *cover, const Spec *solver, bool balanced,
                  Precond *m);

#endif
