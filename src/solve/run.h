/* The state of one attempt, shared by its outer loop (attempt.c) and its monitor (monitor.c).
 *
 * An attempt is a series of passes. Each hands the accelerator the true residual of x, in units of
 * a power of two, and adds the correction that comes back. So a recurrence that has drifted, a
 * breakdown and a poor start are all met alike: by the next pass. */
#ifndef ITSOLVE_SOLVE_RUN_H
#define ITSOLVE_SOLVE_RUN_H

#include "solve/prepare.h"
#include "solve/verify.h"

#define run_monitor PER_FIELD(run_monitor)
#define run_add_row PER_FIELD(run_add_row)
#define run_try_correction PER_FIELD(run_try_correction)
#define run_check_limits PER_FIELD(run_check_limits)

typedef struct {
    const Job *job;
    Result *result;
    Pool *pool;
    Verifier verifier;
    const Prepared *prepared;
    Iteration it;
    Status status;   /* a failure of the program inside the monitor */
    double started;  /* the clock's reading, less the result's solve_seconds then */
    int64_t counted; /* work_total() when the multiplications were last brought up to date */
    double multiplications;

    Verdict verdict; /* of result->x */
    Scalar *r;       /* its residual; during a pass, divided by `unit` */
    Scalar *trial, *trial_r;

    /* Of the pass. */
    double unit;
    double working_unit;    /* by which the transformed residual is divided again, into `rhs` */
    Scalar *rhs, *rescaled; /* NULL where the transforms keep the norm */
    double ratio;           /* the tested quantity, for each unit of the accelerator's norm */
    bool ratio_is_exact;
    double checked;   /* the accelerator's norm when the ratio was last measured */
    double missed;    /* the tested quantity when a promised success last proved false */
    Scalar *formed;   /* for an accelerator's implicit iterate */
    Scalar *kept;     /* an earlier correction, for an accelerator whose residual can rise again */
    double kept_norm; /* INFINITY while there is none */
} Run;

/* Iteration.monitor. A limit or a failure sets the result's outcome; success is left to verify. */
bool run_monitor(Iteration *it, double residual_norm);

Status run_add_row(Run *run, double residual, double error);

/* Puts x + the correction that y stands for in `trial`, and its residual in `trial_r`. */
Verdict run_try_correction(const Run *run, const Scalar *y);

/* Sets the outcome if the run has reached a limit or was interrupted. */
void run_check_limits(const Run *run);

#endif
