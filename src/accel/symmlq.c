/* SYMMLQ (Paige & Saunders 1975), for any Hermitian A. It advances through points of least error,
 * which always exist, and offers the CG point beside each where that has the smaller residual. */
#include "accel/paige.h"

typedef struct {
    const Iteration *it; /* its x is the point of least error */
    Scalar *w_bar;
    double to_cg; /* the iterate is x + to_cg w_bar */
} Points;

static void form_iterate(void *state, Scalar *x)
{
    const Points *points = state;
    vector_add_scaled(points->it->n, points->to_cg, points->w_bar, points->it->x, x);
}

/* Takes the better point, and gives its residual in r. `rest` is what the steps so far leave of
 * equation k; `last` is the share of q_k in x. */
static double choose_point(Points *points, const Paige *s, double rest, double last, double cosine,
                           Scalar *r)
{
    const Lanczos *l = &s->lanczos;
    vector_combine(l->n, rest / l->beta, l->v, -last, l->v_next, r);
    const double norm = vector_norm(l->n, r), to_cg = rest / s->gamma_bar;
    const double last_of_cg = last - cosine * to_cg;
    const double norm_of_cg = fabs(last_of_cg) * vector_norm(l->n, l->v_next);
    points->to_cg = norm_of_cg < norm ? to_cg : 0;
    if (points->to_cg == 0)
        return norm;
    vector_scale(l->n, -last_of_cg, l->v_next, r);
    return norm_of_cg;
}

static Status iterate(Iteration *it, Paige *s, Points *points, Scalar *r)
{
    const Index n = it->n;
    double zeta = 0, zeta_before = 0;
    double rhs = s->lanczos.beta_next; /* entry k of beta_1 e_1 */
    for (;;) {
        const double cosine = s->cosine, sine = s->sine;
        TRY(paige_step(s));
        if (paige_is_singular(s))
            return iteration_stall(it, SINGULAR_ON_KRYLOV_SPACE);
        Scalar *const plane[] = {points->w_bar, s->lanczos.q};
        vector_add_many(n, 2, zeta, (const Scalar[]){cosine, sine}, plane, it->x);
        vector_combine(n, sine, points->w_bar, -cosine, s->lanczos.q, points->w_bar);

        const double rest = rhs - s->epsilon * zeta_before - s->delta * zeta;
        if (iteration_done(it, choose_point(points, s, rest, sine * zeta, cosine, r)))
            return OK;
        rhs = 0;
        zeta_before = zeta;
        zeta = rest / s->gamma;
    }
}

static Status symmlq(Iteration *it)
{
    Paige s;
    Points points = {.it = it};
    Scalar *r;
    TRY(paige_start(it, &s));
    TRY(ITERATION_VECTORS(it, &r, &points.w_bar));
    start_residual(it, r);
    vector_zero(it->n, points.w_bar);
    it->form_iterate = form_iterate;
    it->iterate_state = &points;
    const Status status = iterate(it, &s, &points, r);
    form_iterate(&points, it->x);
    return status;
}

const AccelMethod PER_FIELD(accel_symmlq) = {
    {"symmlq", .summary = "symmetric LQ for Hermitian matrices, definite or not",
     .traits = NEEDS_HERMITIAN},
    symmlq,
};
