/* The eigenvalues of M^-1 A, and what they say about convergence. Plain data. An unknown number is
 * NaN. */
#ifndef ITSOLVE_SPECTRUM_SPECTRUM_H
#define ITSOLVE_SPECTRUM_SPECTRUM_H

#include "solve/solver.h"

typedef enum { FOUND_NONE, FOUND_DENSE, FOUND_LANCZOS, FOUND_ARNOLDI } Finding;

/* A number of CG steps that is enough, found by setting some eigenvalues apart. */
typedef struct {
    double steps, outliers;
} Bound;

typedef struct {
    Finding finding;
    double complex *eigenvalue; /* by ascending real part: all if FOUND_DENSE, else outer ones */
    Index count;
    bool is_hermitian; /* A and M are, and M is definite */
    bool settled;      /* false if an iteration ran out of steps */

    double least, greatest; /* real parts */
    double least_modulus, greatest_modulus;
    double condition; /* the ratio of those */
    double radius;    /* of I - M^-1 A: the rate of the stationary iteration */

    /* Where CG applies. The bounds are (1.2), (3.2) and (3.3) of Axelsson & Lindskog 1986. */
    double rate, bound;
    Bound large_outliers, small_outliers;
} Spectrum;

/* Sets up a complete plan and finds eigenvalues: all up to the order `dense_limit`, else the outer
 * ones. FAIL_METHOD if the plan cannot work. */
typedef Status FindEigenvalues(Solver *solver, const Plan *plan, Index dense_limit, Notes *notes,
                               Spectrum *spectrum);
FindEigenvalues find_eigenvalues_real, find_eigenvalues_complex;

/* Sorts the eigenvalues and sets all that follows from them. The bounds are for a reduction of the
 * error's energy norm by `tolerance`. */
Status spectrum_measure(Spectrum *spectrum, double tolerance, Notes *notes);

#endif
