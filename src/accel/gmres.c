/* GMRES(m) (Saad & Schultz 1986): the least residual over a Krylov space, restarted. Arnoldi's
 * process gives A M^-1 V_k = V_k+1 H, and rotations keep H triangular. */
#include "accel/accel.h"

typedef struct {
    Iteration *it;
    int size;   /* k, the columns of H */
    Scalar **v; /* the basis */
    Scalar **h; /* the columns of H, after the rotations */
    Scalar *cosine, *sine;
    Scalar *g; /* the rotated right-hand side; |g_k| is the residual norm */
    Scalar *y, *u, *z;
} Arnoldi;

/* Classical Gram-Schmidt, which reads w once for all of V. Pythagoras' theorem then tests the
 * basis, and where that or cancellation shows a loss, a second pass follows. Gives |w|. */
static double orthogonalise(const Arnoldi *s, double squared_norm, Scalar *w, Scalar *h)
{
    const Index n = s->it->n;
    const int count = s->size + 1;
    vector_dots(n, count, s->v, w, h);
    double norm = vector_add_many(n, count, -1, h, s->v, w);
    double defect = squared_norm - norm * norm;
    for (int i = 0; i < count; i++)
        defect -= scalar_abs_squared(h[i]);
    if (fabs(defect) + DBL_EPSILON * squared_norm > 1e-10 * norm * norm) {
        vector_dots(n, count, s->v, w, s->y);
        norm = vector_add_many(n, count, -1, s->y, s->v, w);
        for (int i = 0; i < count; i++)
            h[i] += s->y[i];
    }
    return norm;
}

static void rotate(Scalar cosine, Scalar sine, Scalar *pair)
{
    const Scalar first = scalar_conj(cosine) * pair[0] + sine * pair[1];
    pair[1] = cosine * pair[1] - sine * pair[0];
    pair[0] = first;
}

/* x = it->x + M^-1 V y, where H y = g. */
static void form_iterate(void *state, Scalar *x)
{
    const Arnoldi *s = state;
    const Index n = s->it->n;
    for (int i = s->size - 1; i >= 0; i--) {
        s->y[i] = s->g[i];
        for (int j = i + 1; j < s->size; j++)
            s->y[i] -= s->h[j][i] * s->y[j];
        s->y[i] /= s->h[i][i];
    }
    vector_zero(n, s->u);
    vector_add_many(n, s->size, 1, s->y, s->v, s->u);
    precondition(s->it, s->u, s->z);
    vector_add_scaled(n, 1, s->z, s->it->x, x);
}

/* One cycle from the residual in v[0]. Sets *stop unless another should follow. */
static Status cycle(Arnoldi *s, int restart, bool *stop)
{
    Iteration *it = s->it;
    const Index n = it->n;
    double norm = vector_norm(n, s->v[0]);
    s->g[0] = norm;
    for (s->size = 0; s->size < restart && !*stop;) {
        const int k = s->size;
        if (!is_divisor(norm)) {
            *stop = true;
            return iteration_restart(it, "the Krylov space is exhausted");
        }
        if (!s->h[k]) {
            TRY(iteration_array(it, n, &s->v[k + 1]));
            TRY(iteration_array(it, k + 2, &s->h[k]));
        }
        Scalar *w = s->v[k + 1], *h = s->h[k];
        vector_scale(n, 1 / norm, s->v[k], s->v[k]);
        precondition(it, s->v[k], s->z);
        norm = orthogonalise(s, scalar_real(multiply_dot(it, s->z, w, w)), w, h);
        for (int i = 0; i < k; i++)
            rotate(s->cosine[i], s->sine[i], h + i);
        const double length = hypot(scalar_abs(h[k]), norm);
        if (!is_divisor(length)) {
            *stop = true;
            return iteration_restart(it, "the matrix is singular on the Krylov space");
        }
        s->cosine[k] = h[k] / length;
        s->sine[k] = norm / length;
        h[k] = length;
        s->g[k + 1] = 0;
        rotate(s->cosine[k], s->sine[k], s->g + k);
        s->size++;
        *stop = iteration_done(it, scalar_abs(s->g[k + 1]));
    }
    return OK;
}

static Status gmres(Iteration *it)
{
    const Index n = it->n;
    const int asked = spec_integer(it->spec, "restart");
    const int restart = asked == 0 ? n : MIN(asked, n);
    Arnoldi s = {.it = it};
    TRY(ALLOCATE_ZEROED(it->pool, s.v, (Offset)restart + 1));
    TRY(ALLOCATE_ZEROED(it->pool, s.h, restart));
    TRY(ITERATION_VECTORS(it, &s.v[0], &s.u, &s.z));
    TRY(iteration_array(it, restart, &s.cosine));
    TRY(iteration_array(it, restart, &s.sine));
    TRY(iteration_array(it, restart, &s.y));
    TRY(iteration_array(it, (Offset)restart + 1, &s.g));
    it->form_iterate = form_iterate;
    it->iterate_state = &s;
    vector_copy(n, it->b, s.v[0]);
    for (bool stop = false; !stop;) {
        TRY(cycle(&s, restart, &stop));
        form_iterate(&s, it->x);
        if (!stop) {
            multiply(it, it->x, s.v[0]);
            vector_add_scaled(n, -1, s.v[0], it->b, s.v[0]);
        }
    }
    pool_release(s.v);
    pool_release(s.h);
    return OK;
}

static const Param params[] = {
    {"restart", PARAM_INTEGER, "30", 0, INDEX_MAX, NULL, "steps in a cycle; 0 never restarts"},
    {0},
};

const AccelMethod PER_FIELD(accel_gmres) = {
    {"gmres", NULL, "generalised minimal residual, restarted", TAKES_SIDE, params, true},
    gmres,
};
