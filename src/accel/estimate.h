/* The outer eigenvalues of M^-1 A, from products alone. */
#ifndef ITSOLVE_ACCEL_ESTIMATE_H
#define ITSOLVE_ACCEL_ESTIMATE_H

#include "accel/accel.h"

#define estimate_spectrum PER_FIELD(estimate_spectrum)
#define is_hermitian_pair PER_FIELD(is_hermitian_pair)

typedef struct {
    Index lanczos_steps, arnoldi_steps; /* at most */
    double tolerance;                   /* relative */
} Effort;

typedef struct {
    double complex *value; /* Lanczos: the two ends. Arnoldi: the Ritz values, in no order */
    Index count;
    bool by_lanczos;
    bool settled; /* the least and the greatest modulus had stopped moving */
} Estimate;

/* Whether A and M^-1 both act as Hermitian matrices on random vectors. */
Status is_hermitian_pair(Iteration *it, Pool *pool, bool *hermitian);

/* By Lanczos' process where that applies, else by Arnoldi's. `it` has no left preconditioner. */
Status estimate_spectrum(Iteration *it, Pool *pool, Effort effort, Estimate *estimate);

#endif
