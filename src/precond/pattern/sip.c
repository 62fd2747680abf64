/* Stone's strongly implicit procedure, on five or seven points. M = (P + L) (I + U) has the pattern
 * of ILU(0). A product l u that falls outside the stencil, at the fourth corner of a cell, is
 * offset by alpha times its linear extrapolation from the other three. With l_d and u_d the entries
 * towards the neighbours along axis d, and u_e[d] those of the neighbour below along d:
 *
 *     l_d = a_d / (1 + alpha sum of u_e[d] over e != d)
 *     c_e = alpha sum of l_d u_e[d] over d != e
 *     P = a_P + sum of c_e - sum of l_d u_d[d];     u_e = (a_e - c_e) / P
 */
#include "kernel/each_row.h"
#include "precond/factored.h"
#include "precond/lines/star.h"
#include "precond/pattern/pivots.h"

typedef struct {
    Grid grid;
    double alpha;
    Pivoting pivoting;
    const Schedule *schedule;
    Csr f; /* L and P U */
    Scalar *pivot;
    Scalar (*u)[AXES];
} Sip;

static void factorise_row(void *context, Index i)
{
    Sip *job = context;
    Star star = star_at(job->pivoting.a, job->grid, i);
    const Scalar diagonal = pivoting_shifted(&job->pivoting, i, star.centre);
    Scalar pivot = diagonal;
    for (int d = 0; d < AXES; d++) {
        if (!star.has_below[d])
            continue;
        const Scalar *u = job->u[i - grid_stride(job->grid, d)];
        const int others[] = {(d + 1) % AXES, (d + 2) % AXES};
        star.below[d] /= 1 + job->alpha * (u[others[0]] + u[others[1]]);
        pivot -= star.below[d] * u[d];
        for (int k = 0; k < 2; k++) {
            const Scalar offset = job->alpha * star.below[d] * u[others[k]];
            star.above[others[k]] -= offset;
            pivot += offset;
        }
    }
    job->pivot[i] = pivoting_check(&job->pivoting, i, pivot, diagonal);
    for (int e = 0; e < AXES; e++)
        job->u[i][e] = star.above[e] / pivot;
    star_store(star, job->grid, i, &job->f);
}

static void factorise(void *context)
{
    schedule_each_row(((const Sip *)context)->schedule, FORWARD, factorise_row, context);
}

static Status setup_sip(const PrecondInput *in, Precond *m)
{
    Sip job = {.alpha = spec_number(&m->spec, "alpha"), .pivoting = pivoting_for(in, &m->spec)};
    Pool *scratch;
    TRY(star_grid(in, &m->spec, &job.grid));
    TRY(pool_create(in->pool, &scratch));
    TRY(star_matrix(scratch, job.grid, EVERY_AXIS, &job.f));
    TRY(schedule_build(in->pool, &job.f, &job.schedule));
    TRY(ALLOCATE(scratch, job.pivot, job.f.rows));
    TRY(ALLOCATE(scratch, job.u, job.f.rows));
    TRY(factorise_with_shifts(&job.pivoting, in->notes, factorise, &job));
    const Factors factors = {&job.f, job.pivot, job.schedule, .triangles = TRIANGLE_BOTH};
    TRY(factored_setup(in, factors, m));
    pool_free(scratch);
    return OK;
}

static const Param params[] = {
    {"alpha", PARAM_REAL, "0.9", 0, 1, NULL, "the share of fill that is offset; 0 is ilu"},
    PARAM_SHIFT,
    PARAM_PRECISION("double"),
    {0},
};

const PrecondMethod PER_FIELD(precond_sip) = {
    {"sip", NULL, "Stone's strongly implicit procedure", NEEDS_GRID | HAS_ADJOINT | HAS_HALVES,
     params, true},
    setup_sip,
};
