#include "accel/directions.h"

typedef struct {
    Scalar **q, **w; /* w = A q. The pair in the making comes after the stored ones */
    Scalar *h, *spare;
    int stored, claimed, oldest;
} Directions;

/* Makes a pair from M^-1 source. Gives false if the stored ones span it. */
static bool find_direction(Iteration *it, const Directions *d, const Scalar *source)
{
    const Index n = it->n;
    Scalar *q = d->q[d->stored], *w = d->w[d->stored];
    precondition(it, source, q);
    const double square = scalar_real(multiply_dot(it, q, w, w));
    const double norm = orthogonalise(n, d->stored, d->w, square, w, d->h, d->spare);
    if (is_negligible(norm, sqrt(square)))
        return false;
    vector_add_many(n, d->stored, -1, d->h, d->q, q);
    vector_scale(n, 1 / norm, q, q);
    vector_scale(n, 1 / norm, w, w);
    return true;
}

static void exchange(Scalar **list, int i, int j)
{
    Scalar *first = list[i];
    list[i] = list[j];
    list[j] = first;
}

static void store_direction(Directions *d, int most, bool restarts)
{
    if (restarts) {
        d->stored = (d->stored + 1) % most;
    } else if (d->stored < most) {
        d->stored++;
    } else {
        exchange(d->q, d->oldest, most);
        exchange(d->w, d->oldest, most);
        d->oldest = (d->oldest + 1) % most;
    }
}

Status directions_solve(Iteration *it, DirectionsForm form)
{
    const Index n = it->n;
    const int most = basis_size(it);
    Directions d = {0};
    Scalar *r;
    TRY(ITERATION_VECTORS(it, &r, &d.h, &d.spare));
    TRY(iteration_list(it, (Offset)most + 1, &d.q));
    TRY(iteration_list(it, (Offset)most + 1, &d.w));
    start_residual(it, r);
    it->minimises = !form.from_image; /* ORTHODIR can amplify rounding until w is not A q */
    const double start = vector_norm(n, r);
    const Scalar *source = r;
    /* From an unchanged residual the same direction would come again. */
    const Index patience = form.from_image ? n : 1;
    for (Index idle = 0; idle < patience;) {
        if (d.stored == d.claimed) {
            TRY(ITERATION_VECTORS(it, &d.q[d.stored], &d.w[d.stored]));
            d.claimed++;
        }
        if (!find_direction(it, &d, source))
            break;
        const Scalar *q = d.q[d.stored], *w = d.w[d.stored];
        const Scalar step = vector_dot(n, w, r);
        const double norm = vector_step(n, step, q, w, it->x, r);
        if (iteration_done(it, norm) || is_negligible(norm, start))
            return OK;
        idle = is_negligible(scalar_abs(step), norm) ? idle + 1 : 0;
        source = form.from_image ? w : r;
        store_direction(&d, most, form.restarts);
    }
    return iteration_stall(it, "no new direction lowers the residual; try -a gmres:200, or a "
                               "stronger preconditioner");
}
