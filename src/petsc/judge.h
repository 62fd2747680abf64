/* Decides success as solve/verify.h does: on the user's own A and b, by plain loops. */
#ifndef ITSOLVE_PETSC_JUDGE_H
#define ITSOLVE_PETSC_JUDGE_H

#include "petsc/distributed.h"
#include "solve/verify.h"

typedef struct {
    const Distributed *system;
    const double *b, *exact; /* of this rank; exact may be NULL */
    const Controls *controls;
    RowsView inside, outside; /* the columns of this rank, and those of others */
    Vec own, ghosts;
    VecScatter to_ghosts;
    double *work; /* two vectors, if there is an exact solution */
} Judge;

Status judge_begin(Pool *pool, const Distributed *system, const Job *job, Judge *judge);

/* Also gives r = b - A x. */
Status judge_iterate(const Judge *judge, const double *x, double *r, Verdict *verdict);

/* The max norm of x - exact, which needs no product. */
double judge_error(const Judge *judge, const double *x);

#endif
