#include "solve/inner.h"

#include "base/random.h"

typedef struct {
    Iteration it;
    int steps, steps_left;
    Scalar *b;
} Inner;

static bool count_step(Iteration *it, double residual_norm)
{
    Inner *inner = it->monitor_state;
    return --inner->steps_left == 0 || !(residual_norm > DBL_EPSILON);
}

static Status iterate(Inner *inner, const Scalar *r, Scalar *z)
{
    const Index n = inner->it.n;
    const double norm = vector_norm(n, r);
    if (!is_divisor(norm)) {
        vector_copy(n, r, z);
        return OK;
    }
    const double unit = unit_of(norm);
    vector_scale(n, 1 / unit, r, inner->b);
    inner->it.x = z;
    inner->it.breakdowns = 0;
    const Status status = accel_run(&inner->it);
    vector_scale(n, unit, z, z);
    return status;
}

/* After a breakdown z is the iterate reached; where that is none, M alone stands in. */
static void apply_inner(void *state, Application how, const Scalar *r, Scalar *z)
{
    Inner *inner = state;
    (void)how;
    inner->steps_left = inner->steps;
    if (iterate(inner, r, z) == FAIL_MEMORY || inner->steps_left == inner->steps)
        precondition(&inner->it, r, z);
}

Status inner_wrap(Prepared *p)
{
    const Plan *plan = &p->plan;
    if (spec_has_trait(&plan->accelerator, NEEDS_ADJOINT))
        return fail(FAIL_METHOD, "an inner iteration has no conjugate transpose; try -a fgmres");
    Inner *inner;
    Scalar *z;
    TRY(ALLOCATE(p->pool, inner, 1));
    *inner =
        (Inner){{p->n, p->n, &plan->inner, NULL, p->a.plain, p->a.adjoint, .right = p->m.inverse,
                 .monitor = count_step, .monitor_state = inner, .is_inner = true, .pool = p->pool},
                .steps = plan->inner_steps,
                .steps_left = plan->inner_steps};
    TRY(ALLOCATE(p->pool, inner->b, p->n));
    inner->it.b = inner->b;

    /* A trial run claims the workspace, so that none is allocated in the outer loop. */
    TRY(ALLOCATE(p->pool, z, p->n));
    for (Index i = 0; i < p->n; i++)
        inner->b[i] = random_signed(0, (uint64_t)i);
    TRY(iterate(inner, inner->b, z));
    pool_release(z);

    p->m.inverse = (Operator){apply_inner, inner};
    p->m.varies |= !spec_names(&plan->inner, "none") && !spec_names(&plan->inner, "chebyshev");
    return OK;
}
