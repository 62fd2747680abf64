/* Everything between the user's matrix and the first iteration: the transforms, the preconditioner
 * and the layouts. */
#ifndef ITSOLVE_SOLVE_PREPARE_H
#define ITSOLVE_SOLVE_PREPARE_H

#include "accel/accel.h"
#include "kernel/pair.h"
#include "precond/precond.h"
#include "solve/solver.h"
#include "transform/stage.h"

#define prepare PER_FIELD(prepare)
#define prepared_iteration PER_FIELD(prepared_iteration)
#define prepared_down PER_FIELD(prepared_down)
#define prepared_up PER_FIELD(prepared_up)

enum { MAX_STAGES = 5 };

typedef struct {
    bool adjoint, halves, symmetry;
} Needs;

typedef struct Prepared {
    Pool *pool;
    Plan asked;
    Needs needs;
    Plan plan; /* with the values that set-up chose */
    Notes notes;
    double seconds;

    /* stage[0] is the user's system, stage[stages] the working one. */
    int stages;
    Stage stage[MAX_STAGES + 1];
    Scalar *rhs[MAX_STAGES + 1];     /* of each stage after the first */
    Scalar *between[MAX_STAGES + 1]; /* the solution of each, but for the first and the last */
    double norm_factor;              /* of all stages together */

    Index rows, n; /* of the working system */
    LayoutPair a;
    Precond m;
} Prepared;

/* Sets up a complete plan, or finds it set up. FAIL_METHOD means that the plan cannot work here. */
Status prepare(Solver *solver, const Plan *plan, Prepared **prepared);

/* An iteration on the working system with the plan's accelerator and side. b, x and the monitor are
 * left to the caller. */
Iteration prepared_iteration(const Prepared *p, const Plan *plan, Pool *pool, Notes *notes);

/* The working right-hand side for the user's residual r, which the caller may overwrite only after
 * the last prepared_up. It is r itself if there is no stage. */
const Scalar *prepared_down(const Prepared *p, const Scalar *r);

/* The user's correction for the working solution y. It is in `room`, or is y itself. */
const Scalar *prepared_up(const Prepared *p, const Scalar *r, const Scalar *y, Scalar *room);

#endif
