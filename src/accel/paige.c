#include "accel/paige.h"

Status paige_start(Iteration *it, Paige *s)
{
    *s = (Paige){{it->n, iteration_matrix(it), .inverse = it->right}, .cosine = -1};
    Lanczos *l = &s->lanczos;
    TRY(ITERATION_VECTORS(it, &l->q, &l->v, &l->v_next, &l->z));
    vector_copy(it->n, it->b, l->v_next);
    return lanczos_start(l);
}

Status paige_step(Paige *s)
{
    TRY(lanczos_step(&s->lanczos));
    const double alpha = s->lanczos.alpha, beta = s->lanczos.beta_next;
    s->epsilon = s->epsilon_next;
    s->delta = s->cosine * s->delta_bar + s->sine * alpha;
    s->gamma_bar = s->sine * s->delta_bar - s->cosine * alpha;
    s->epsilon_next = s->sine * beta;
    s->delta_bar = -s->cosine * beta;

    s->gamma = hypot(s->gamma_bar, beta);
    s->cosine = s->gamma_bar / s->gamma;
    s->sine = beta / s->gamma;
    s->largest = fmax(s->largest, s->gamma);
    return OK;
}
