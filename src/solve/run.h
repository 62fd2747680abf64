/* The state of one attempt: attempt.c begins and ends it, passes.c drives the accelerator,
 * monitor.c follows each iteration, and diagnose.c explains a failure.
 *
 * An attempt is a series of passes. Each hands the accelerator the true residual of x, in units of
 * a power of two, and adds the correction that comes back. So a recurrence that has drifted, a
 * breakdown and a poor start are all met alike: by the next pass. */
#ifndef ITSOLVE_SOLVE_RUN_H
#define ITSOLVE_SOLVE_RUN_H

#include "base/clock.h"
#include "solve/prepare.h"
#include "solve/verify.h"

#define run_passes PER_FIELD(run_passes)
#define run_try_correction PER_FIELD(run_try_correction)
#define run_offer PER_FIELD(run_offer)
#define run_monitor PER_FIELD(run_monitor)
#define run_add_row PER_FIELD(run_add_row)
#define run_diagnose PER_FIELD(run_diagnose)

#define DIVERGENCE "the iteration diverges; try -a gmres, or no options"

/* Room for a vector of the user's unknowns, and for its residual. */
typedef struct {
    Scalar *x, *r;
} Trial;

/* How the user's residual is known at each iteration. */
typedef enum {
    KNOWN_BY_NORM,    /* it is a fixed multiple of the accelerator's */
    KNOWN_BY_WEIGHTS, /* it is the accelerator's with the row scaling undone */
    KNOWN_BY_PRODUCT, /* it must be computed from the iterate */
} Knowledge;

typedef struct {
    double unit;         /* by which the residual is divided */
    double working_unit; /* by which it is divided again after the transforms */
    double goal;         /* the user's residual at which the pass ends */
    double floor;        /* the accelerator's residual below which its recurrence says nothing */
    bool reached_goal;

    /* An accelerator's residual can rise again, so an earlier correction is kept. Their merits are
     * shares of the pass's first. */
    double kept_merit, least_merit;
    bool has_risen;

    /* A recurrence that has levelled off is held against the truth from time to time. */
    int64_t steps, next_look;
    double looked_merit; /* least_merit at the last look */
    bool has_drifted;
} PassState;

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
    Scalar *r;       /* its residual; during a pass, divided by the unit */
    Verdict of_best;
    Scalar *best;         /* the best iterate so far, or NULL if that is result->x */
    bool saw_null_vector; /* an iterate was so large that A takes it to mere rounding */

    Knowledge knowledge;
    PassState pass;
    Scalar *rhs, *rescaled;     /* working vectors, or NULL where the transforms keep the norm */
    Scalar *weights, *weighted; /* for KNOWN_BY_WEIGHTS */
    Scalar *formed, *kept;      /* corrections. These and `trial` get memory on first use */
    Trial trial;
} Run;

/* Iterates until x has converged or the outcome is set, and leaves the best iterate in x. */
Status run_passes(Run *run);

/* Puts x + the correction that y stands for into the trial. */
Verdict run_try_correction(const Run *run, const Scalar *y, Trial trial);

/* Stores an iterate as the best, if it is. */
Status run_offer(Run *run, const Scalar *x, Verdict verdict);

/* Iteration.monitor. A limit or a failure sets the result's outcome; success is left to verify. */
bool run_monitor(Iteration *it, double residual_norm);

Status run_add_row(Run *run, const Verdict *verdict);

/* Where the system itself is the reason for a failure, makes the message say so. */
Status run_diagnose(const Run *run);

/* Of set-up and solve so far. */
static inline double run_seconds(const Run *run)
{
    return run->result->setup_seconds + (clock_seconds() - run->started);
}

#endif
