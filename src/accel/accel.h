/* Accelerators. To add one: define `const AccelMethod PER_FIELD(accel_NAME)` in a file here, and
 * list the file and NAME in meson.build.
 *
 * An accelerator solves A x = b from x = 0, where b is the current residual in units that make its
 * norm about 1. It is written for right preconditioning; the other sides change what A, M and b
 * stand for. It returns OK as soon as iteration_done says so, and FAIL_METHOD at a breakdown that
 * no restart would cure. It never judges its own success. */
#ifndef ITSOLVE_ACCEL_ACCEL_H
#define ITSOLVE_ACCEL_ACCEL_H

#include "base/notes.h"
#include "base/spec.h"
#include "kernel/layout.h"
#include "kernel/operator.h"

#define accel_catalogue PER_FIELD(accel_catalogue)
#define accel_run PER_FIELD(accel_run)
#define iteration_array PER_FIELD(iteration_array)
#define iteration_vectors PER_FIELD(iteration_vectors)
#define multiply PER_FIELD(multiply)
#define multiply_dot PER_FIELD(multiply_dot)
#define multiply_adjoint PER_FIELD(multiply_adjoint)

typedef struct Iteration Iteration;

struct Iteration {
    Index rows, n; /* A is rows x n; they differ only under TAKES_RECTANGLE */
    const Spec *spec;
    Notes *notes;
    const Layout *a, *a_adjoint;
    Operator left;  /* if it has `apply`, "A" stands for left * A */
    Operator right; /* "M^-1"; without `apply`, the identity */
    Application left_part, right_part;
    const Scalar *b;
    Scalar *x;

    /* Told each iteration's residual norm; gives whether to stop. */
    bool (*monitor)(Iteration *it, double residual_norm);
    void *monitor_state;

    /* Set by an accelerator that keeps x implicit: writes the current iterate to `x`. It may be
     * called during iteration_done. On return, it->x must be the last iterate all the same. */
    void (*form_iterate)(void *state, Scalar *x);
    void *iterate_state;
    bool estimates_norm;       /* set by one that reports a bound, or another norm, for |b - A x| */
    const char *restart_cause; /* see iteration_restart */
    double condition_estimate; /* 0 if there is none */
    int64_t matvecs;

    Pool *pool; /* the arrays are kept from run to run */
    struct Workspace *arrays, **next_array;
    Scalar *product; /* A x, on its way through `left` */
};

typedef struct {
    Method method;
    Status (*run)(Iteration *it);
} AccelMethod;

extern const Catalogue accel_catalogue;

/* Clears x and runs the accelerator of it->spec. */
Status accel_run(Iteration *it);

/* Workspace, not cleared. A later run that asks for the same gets the same memory. */
Status iteration_array(Iteration *it, Offset count, Scalar **array);

/* TRY(ITERATION_VECTORS(it, &r, &p, &q)); */
#define ITERATION_VECTORS(it, ...) iteration_vectors(it, (Scalar * *const[]){__VA_ARGS__, NULL})
Status iteration_vectors(Iteration *it, Scalar **const *vectors);

/* y = A x. The second also gives vector_dot(w, y). */
void multiply(Iteration *it, const Scalar *x, Scalar *y);
void multiply_adjoint(Iteration *it, const Scalar *x, Scalar *y);

#ifdef SCALAR_FIELD
#include "kernel/vector.h"

Scalar multiply_dot(Iteration *it, const Scalar *x, Scalar *y, const Scalar *w);

static inline void precondition_as(const Iteration *it, Application how, const Scalar *r, Scalar *z)
{
    if (it->right.apply)
        operator_apply(it->right, it->right_part | how, r, z);
    else
        vector_copy(it->n, r, z);
}

/* z = M^-1 r */
static inline void precondition(const Iteration *it, const Scalar *r, Scalar *z)
{
    precondition_as(it, APPLY_WHOLE, r, z);
}

static inline void precondition_adjoint(const Iteration *it, const Scalar *r, Scalar *z)
{
    precondition_as(it, APPLY_ADJOINT, r, z);
}

/* Whether a recurrence may divide by this. */
static inline bool is_divisor(Scalar x)
{
    return x != 0 && scalar_is_finite(x);
}
#endif

/* Ends one iteration. */
static inline bool iteration_done(Iteration *it, double residual_norm)
{
    return it->monitor(it, residual_norm);
}

/* `return iteration_restart(it, "rho vanished");` asks to go on afresh from the true residual. If
 * that brings no progress, the cause is reported as a breakdown. */
static inline Status iteration_restart(Iteration *it, const char *cause)
{
    it->restart_cause = cause;
    return OK;
}

#endif
