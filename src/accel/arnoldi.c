/* Arnoldi's process gives A M^-1 V_k = V_k+1 H, and rotations keep H triangular. */
#include "accel/arnoldi.h"

typedef struct {
    Iteration *it;
    ArnoldiForm form;
    int size, claimed; /* the columns of H, and those that have memory */
    Scalar **v;        /* the basis. The last vector has the length `norm` */
    Scalar **z;        /* M^-1 v: all the same array, unless the form is flexible */
    Scalar **h;        /* the columns of H, after the rotations */
    Scalar *cosine, *sine;
    Scalar *g; /* the rotated right-hand side */
    Scalar *y, *u;
    Scalar *least; /* the least residual, if the monitor wants residuals */
    double norm;
    double largest; /* on the diagonal of H */
} Arnoldi;

static void rotate(Scalar cosine, Scalar sine, Scalar *pair)
{
    const Scalar first = scalar_conj(cosine) * pair[0] + sine * pair[1];
    pair[1] = cosine * pair[1] - sine * pair[0];
    pair[0] = first;
}

/* The Galerkin iterate does without the last rotation, which comes to dividing the last row by
 * this. Where that iterate does not exist, the least residual stands in. */
static double last_row_factor(const Arnoldi *s)
{
    const double cosine = scalar_abs(s->cosine[s->size - 1]);
    return s->form.galerkin && !is_negligible(cosine, 1) ? cosine * cosine : 1;
}

/* x = it->x + M^-1 V y, where H y = g. */
static void form_iterate(void *state, Scalar *x)
{
    const Arnoldi *s = state;
    const Index n = s->it->n;
    for (int i = s->size - 1; i >= 0; i--) {
        s->y[i] = i == s->size - 1 ? s->g[i] / last_row_factor(s) : s->g[i];
        for (int j = i + 1; j < s->size; j++)
            s->y[i] -= s->h[j][i] * s->y[j];
        s->y[i] /= s->h[i][i];
    }
    if (s->form.flexible || s->size == 0) {
        vector_copy(n, s->it->x, x);
        vector_add_many(n, s->size, 1, s->y, s->z, x);
        return;
    }
    vector_zero(n, s->u);
    vector_add_many(n, s->size, 1, s->y, s->v, s->u);
    precondition(s->it, s->u, s->z[0]);
    vector_add_scaled(n, 1, s->z[0], s->it->x, x);
}

/* Memory is claimed as the basis grows, since most runs never fill it. */
static Status claim_column(Arnoldi *s)
{
    const int k = s->claimed++;
    s->z[k] = s->z[0];
    if (s->form.flexible && k > 0)
        TRY(ITERATION_VECTORS(s->it, &s->z[k]));
    TRY(ITERATION_VECTORS(s->it, &s->v[k + 1]));
    return iteration_array(s->it, k + 1, &s->h[k]);
}

/* Adds a column to H, unless that would make it singular. */
static bool extend(Arnoldi *s)
{
    Iteration *it = s->it;
    const int k = s->size;
    Scalar *w = s->v[k + 1], *h = s->h[k];
    vector_scale(it->n, 1 / s->norm, s->v[k], s->v[k]);
    precondition(it, s->v[k], s->z[k]);
    const double square = scalar_real(multiply_dot(it, s->z[k], w, w));
    s->norm = orthogonalise(it->n, k + 1, s->v, square, w, h, s->y);
    for (int i = 0; i < k; i++)
        rotate(s->cosine[i], s->sine[i], h + i);
    const double length = hypot(scalar_abs(h[k]), s->norm);
    s->largest = fmax(s->largest, length);
    if (is_negligible(length, s->largest))
        return false;
    s->cosine[k] = h[k] / length;
    s->sine[k] = s->norm / length;
    h[k] = length;
    s->g[k + 1] = 0;
    rotate(s->cosine[k], s->sine[k], s->g + k);
    s->size++;
    return true;
}

/* Gives the norm of the residual, and shows the monitor the vector if it wants that. */
static double follow_residual(const Arnoldi *s)
{
    Iteration *it = s->it;
    const int k = s->size - 1;
    const double factor = last_row_factor(s);
    if (s->least) {
        const Scalar y = s->g[k] / s->h[k][k];
        vector_combine(it->n, s->sine[k] * s->sine[k], s->least, -y, s->v[k + 1], s->least);
        if (factor != 1)
            vector_scale(it->n, -y / factor, s->v[k + 1], s->u);
        it->residual = factor != 1 ? s->u : s->least;
    }
    return scalar_abs(s->g[k + 1]) / sqrt(factor);
}

/* One cycle from the residual in v[0]. Gives the norm that it reaches, or 0 if the run is over. */
static Status cycle(Arnoldi *s, int restart, double *reached)
{
    s->g[0] = s->norm;
    s->largest = 0;
    if (s->least)
        vector_copy(s->it->n, s->v[0], s->least);
    for (s->size = 0; s->size < restart;) {
        *reached = 0;
        if (s->size == s->claimed)
            TRY(claim_column(s));
        if (!extend(s))
            return iteration_stall(s->it, SINGULAR_ON_KRYLOV_SPACE);
        const double norm = follow_residual(s);
        if (iteration_done(s->it, norm))
            return OK;
        *reached = norm;
    }
    return OK;
}

static Status claim_workspace(Arnoldi *s, int restart)
{
    Iteration *it = s->it;
    Scalar *v, *z;
    TRY(ITERATION_VECTORS(it, &v, &z, &s->u));
    if (it->wants_residual)
        TRY(ITERATION_VECTORS(it, &s->least));
    TRY(iteration_list(it, (Offset)restart + 1, &s->v));
    TRY(iteration_list(it, restart, &s->z));
    TRY(iteration_list(it, restart, &s->h));
    s->v[0] = v;
    s->z[0] = z;
    TRY(iteration_array(it, restart, &s->cosine));
    TRY(iteration_array(it, restart, &s->sine));
    TRY(iteration_array(it, restart, &s->y));
    return iteration_array(it, (Offset)restart + 1, &s->g);
}

Status arnoldi_solve(Iteration *it, ArnoldiForm form)
{
    const Index n = it->n;
    const int restart = basis_size(it);
    Arnoldi s = {it, form, .norm = vector_norm(n, it->b)};
    TRY(claim_workspace(&s, restart));
    it->form_iterate = form_iterate;
    it->iterate_state = &s;
    it->minimises = !form.galerkin;
    vector_copy(n, it->b, s.v[0]);
    for (;;) {
        const double start = s.norm;
        double reached = 0;
        TRY(cycle(&s, restart, &reached));
        form_iterate(&s, it->x);
        if (reached == 0)
            return OK;
        if (is_negligible(fabs(start - reached), start))
            return iteration_stall(it, "a whole cycle gains nothing; try a longer restart, such as "
                                       "-a gmres:200, or a stronger preconditioner");
        multiply(it, it->x, s.v[0]);
        vector_add_scaled(n, -1, s.v[0], it->b, s.v[0]);
        s.norm = vector_norm(n, s.v[0]);
        if (!(s.norm > 0 && s.norm < 2 * reached) || (it->minimises && s.norm >= start))
            return OK; /* rounding has taken over: the caller has a better residual */
    }
}
