/* What a run is asked for, apart from its methods. */
#ifndef ITSOLVE_SOLVE_JOB_H
#define ITSOLVE_SOLVE_JOB_H

#include "solve/result.h"

typedef enum { NORM_2, NORM_MAX, NORM_ENERGY } Norm;
typedef enum { STOP_ON_RESIDUAL, STOP_ON_ERROR } StopOn;

typedef struct {
    double tol, atol;
    Norm norm;
    StopOn stop; /* the error needs System.exact, and is measured against the first error */
    int64_t max_iterations;
    double max_seconds; /* or INFINITY */
    bool true_residual;
    int threads;
} Controls;

/* Lets the writers follow a run. Any function may be NULL. A failure ends the run with it. */
typedef struct {
    /* The set-up of result->plan begins. Auto may try several plans. */
    Status (*setting_up)(void *context, const Result *result);
    /* It is ready, and result->notes has what there is to say so far. */
    Status (*iterating)(void *context, const Result *result);
    /* The history has a new last row. */
    Status (*row)(void *context, const Result *result);
    void *context;
} Observer;

typedef struct {
    Controls controls;
    Index column;       /* of the right-hand side */
    bool follows_error; /* the history has the error, at the price of a product a row */
    Observer observer;
    /* Auto's: asked after each row whether this plan is hopeless, which ends it as stagnated. */
    bool (*give_up)(void *context, const Result *result);
    void *give_up_context;
} Job;

#endif
