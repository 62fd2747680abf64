/* Splittings by single unknowns. */
#include "kernel/vector.h"
#include "precond/factored.h"
#include "precond/splitting/diagonal.h"
#include "precond/splitting/splitting.h"

typedef struct {
    Index n;
    Scalar *inverse[2 * APPLY_ADJOINT]; /* the diagonal to multiply by, for each Application */
} Jacobi;

static void apply_jacobi(void *state, Application how, const Scalar *r, Scalar *z)
{
    const Jacobi *m = state;
    vector_multiply(m->n, m->inverse[how], r, z);
}

typedef struct {
    int how;
    const Scalar *d;
    Scalar *inverse;
} Inversion;

static void invert_piece(void *context, Piece piece)
{
    const Inversion job = *(const Inversion *)context;
    for (Offset i = piece.begin; i < piece.end; i++) {
        Scalar entry = job.how & APPLY_LEFT ? sqrt(scalar_abs(job.d[i])) : job.d[i];
        if (job.how & APPLY_RIGHT)
            entry /= sqrt(scalar_abs(job.d[i]));
        job.inverse[i] = 1 / (job.how & APPLY_ADJOINT ? scalar_conj(entry) : entry);
    }
}

/* The plain inverse comes last, and takes the place of `d`. */
static Status setup_jacobi(const PrecondInput *in, Scalar *d, Precond *m)
{
    enum { GRAIN = 8192 };
    Jacobi *state;
    TRY(ALLOCATE(in->pool, state, 1));
    *state = (Jacobi){in->a->rows, .inverse = {d}};
    for (int how = APPLY_ADJOINT | APPLY_RIGHT; how >= APPLY_WHOLE; how--) {
        const int part = how & ~APPLY_ADJOINT;
        if ((how != part && !in->adjoint) || part > (in->halves ? APPLY_RIGHT : APPLY_WHOLE))
            continue;
        if (how != APPLY_WHOLE)
            TRY(ALLOCATE(in->pool, state->inverse[how], state->n));
        parallel_for(state->n, GRAIN, invert_piece, &(Inversion){how, d, state->inverse[how]});
    }
    m->inverse = (Operator){apply_jacobi, state};
    m->entries = state->n;
    return OK;
}

Status splitting_by_points(const PrecondInput *in, Splitting splitting, Precond *m)
{
    Scalar *pivot;
    TRY(splitting_diagonal(in->pool, in->a, &m->spec, splitting.omega, &pivot));
    if (splitting.kind == SPLIT_JACOBI)
        return setup_jacobi(in, pivot, m);
    const Factors factors = {
        .f = in->a,
        .pivot = pivot,
        .triangles = splitting.kind == SPLIT_SSOR ? TRIANGLE_BOTH : TRIANGLE_LOWER,
        .gain = splitting_gain(splitting),
    };
    TRY(factored_setup(in, factors, m));
    pool_release(pivot);
    return OK;
}
