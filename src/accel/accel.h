/* Accelerators. To add one: define `const AccelMethod PER_FIELD(accel_NAME)` in NAME.c here, and
 * list NAME in meson.build.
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
#define iteration_rewind PER_FIELD(iteration_rewind)
#define iteration_list PER_FIELD(iteration_list)
#define iteration_shadow PER_FIELD(iteration_shadow)
#define iteration_matrix PER_FIELD(iteration_matrix)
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
    int exponent; /* the M^-1 A that the user knows is 2^exponent times this one */
    const Scalar *b;
    Scalar *x;

    /* Told each iteration's residual norm; gives whether to stop. */
    bool (*monitor)(Iteration *it, double residual_norm);
    void *monitor_state;

    bool is_inner;       /* it serves as a preconditioner, so nobody reads its estimates */
    bool wants_residual; /* the monitor reads `residual`, even where keeping that costs extra */

    /* What an accelerator tells the monitor. */
    const Scalar *residual; /* b - A x, by its recurrence */
    bool minimises;         /* that norm cannot rise */
    /* If x is implicit: writes the current iterate, during iteration_done. On return, it->x must be
     * the last iterate all the same. */
    void (*form_iterate)(void *state, Scalar *x);
    void *iterate_state;

    /* What it leaves behind. */
    const char *restart_cause;    /* see iteration_restart */
    bool stalled;                 /* see iteration_stall */
    bool indefinite;              /* a method for definite A and M has seen a sign change */
    int breakdowns;               /* in all runs so far */
    double condition_estimate;    /* 0 if there is none */
    double centre, focus_squared; /* of Chebyshev's ellipse, once it is known */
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
Status iteration_list(Iteration *it, Offset count, Scalar ***list); /* of `count` pointers */

/* Hands out the workspace from its start again. Every accelerator asks for two vectors first. */
void iteration_rewind(Iteration *it);

/* TRY(ITERATION_VECTORS(it, &r, &p, &q)); */
#define ITERATION_VECTORS(it, ...) iteration_vectors(it, (Scalar * *const[]){__VA_ARGS__, NULL})
Status iteration_vectors(Iteration *it, Scalar **const *vectors);

/* The shadow residual of a two-sided method: b, or after a breakdown a random vector. */
Status iteration_shadow(Iteration *it, const Scalar **shadow);

/* y = A x, and y = A^H x. The operator does the first. */
Operator iteration_matrix(Iteration *it);
void multiply(Iteration *it, const Scalar *x, Scalar *y);
void multiply_adjoint(Iteration *it, const Scalar *x, Scalar *y);

#ifdef SCALAR_FIELD
#include "kernel/vector.h"

/* y = A x; gives vector_dot(w, y). */
Scalar multiply_dot(Iteration *it, const Scalar *x, Scalar *y, const Scalar *w);

/* r = b, and the monitor may follow r. */
static inline void start_residual(Iteration *it, Scalar *r)
{
    vector_copy(it->rows, it->b, r);
    it->residual = r;
}

/* p = z + beta p, where a first direction has beta = 0 and no p to read. */
static inline void update_direction(Index n, Scalar beta, const Scalar *z, Scalar *p)
{
    if (beta == 0)
        vector_copy(n, z, p);
    else
        vector_add_scaled(n, beta, p, z, p);
}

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

/* The power of two nearest below a norm: dividing by it changes no digit. */
static inline double unit_of(double norm)
{
    return is_divisor(norm) ? ldexp(1, MAX(ilogb(norm), DBL_MIN_EXP)) : 1;
}
#endif

/* Whether a size is no more than the rounding of another. */
static inline bool is_negligible(double size, double beside)
{
    return !(size > 16 * DBL_EPSILON * beside);
}

/* Ends one iteration. */
static inline bool iteration_done(Iteration *it, double residual_norm)
{
    return it->monitor(it, residual_norm);
}

/* `return iteration_restart(it, "why; what to try");` asks to go on afresh from the true residual.
 * If that brings no progress, the cause is reported as a breakdown. */
static inline Status iteration_restart(Iteration *it, const char *cause)
{
    it->restart_cause = cause;
    it->breakdowns++;
    return OK;
}

/* The same for a method that has stopped moving: reported as stagnation. */
static inline Status iteration_stall(Iteration *it, const char *cause)
{
    it->restart_cause = cause;
    it->stalled = true;
    return OK;
}

/* Causes that several methods have. */
#define SHADOW_BREAKDOWN "an inner product with the shadow residual vanished; try -a gmres"
#define SINGULAR_ON_KRYLOV_SPACE                                                                   \
    "the matrix or the preconditioner is singular to working precision; try -s ruiz or -a lsqr"
#define ORTHOGONAL_TO_RANGE                                                                        \
    "the residual is orthogonal to the range of A, to working precision; if A is not singular, "   \
    "try -a gmres"

#endif
