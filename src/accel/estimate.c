#include "accel/estimate.h"

#include "accel/basis.h"
#include "base/interrupt.h"
#include "base/random.h"
#include "kernel/lanczos.h"
#include "sparse/hessenberg.h"

/* Of u^H A v - (A u)^H v, beside its typical size. The rounding of solves stays below this. */
static const double ASYMMETRY = 1e-9;

static void fill_at_random(Index n, uint64_t seed, Scalar *v)
{
    for (Index i = 0; i < n; i++)
        v[i] = random_signed(seed, (uint64_t)i);
}

static bool acts_hermitian(Index n, Operator op, const Scalar *u, const Scalar *v, Scalar *image)
{
    if (!op.apply)
        return true;
    operator_apply(op, APPLY_WHOLE, v, image);
    const Scalar one_way = vector_dot(n, u, image);
    operator_apply(op, APPLY_WHOLE, u, image);
    return scalar_abs(one_way - vector_dot(n, image, v)) <= ASYMMETRY * vector_norm(n, image);
}

Status is_hermitian_pair(Iteration *it, Pool *pool, bool *hermitian)
{
    const Index n = it->n;
    Scalar *u;
    TRY(ALLOCATE(pool, u, 3 * (Offset)n));
    Scalar *v = u + n, *image = v + n;
    fill_at_random(n, 1, u);
    fill_at_random(n, 2, v);
    *hermitian = acts_hermitian(n, iteration_matrix(it), u, v, image) &&
                 acts_hermitian(n, it->right, u, v, image);
    pool_release(u);
    return OK;
}

typedef struct {
    Index most;
    Scalar **v, *z, *spare;
    Scalar *h;            /* the Hessenberg matrix by columns, each of most + 1 entries */
    double complex *copy; /* of its square part */
    double least, greatest;
} Process;

/* Takes the Ritz values of the first k steps, and gives how far their outer moduli have moved. */
static double take_ritz_values(Process *p, Index k, Estimate *estimate)
{
    for (Index i = 0; i < k; i++)
        for (Index j = 0; j < k; j++)
            p->copy[(Offset)i * k + j] = p->h[(Offset)j * (p->most + 1) + i];
    hessenberg_eigenvalues(k, p->copy, estimate->value);
    estimate->count = k;
    double least = INFINITY, greatest = 0;
    for (Index i = 0; i < k; i++) {
        least = fmin(least, cabs(estimate->value[i]));
        greatest = fmax(greatest, cabs(estimate->value[i]));
    }
    const double moved = fmax(fabs(1 - p->least / least), fabs(1 - p->greatest / greatest));
    p->least = least;
    p->greatest = greatest;
    return moved;
}

static Status run_arnoldi(Iteration *it, Pool *pool, Effort effort, Estimate *estimate)
{
    const Index n = it->n;
    Process p = {.most = MIN(effort.arnoldi_steps, n)};
    TRY(ALLOCATE(pool, p.v, p.most + 1));
    TRY(ALLOCATE(pool, p.z, n));
    TRY(ALLOCATE(pool, p.spare, p.most));
    TRY(ALLOCATE_ZEROED(pool, p.h, (Offset)p.most * (p.most + 1)));
    TRY(ALLOCATE(pool, p.copy, (Offset)p.most * p.most));
    TRY(ALLOCATE(pool, p.v[0], n));
    fill_at_random(n, 1, p.v[0]);
    double norm = vector_norm(n, p.v[0]);
    for (Index k = 1, next_look = 8; k <= p.most && !estimate->settled; k++) {
        Scalar *h = p.h + (Offset)(k - 1) * (p.most + 1);
        TRY(ALLOCATE(pool, p.v[k], n));
        vector_scale(n, 1 / norm, p.v[k - 1], p.v[k - 1]);
        precondition(it, p.v[k - 1], p.z);
        const double square = scalar_real(multiply_dot(it, p.z, p.v[k], p.v[k]));
        if (!isfinite(square))
            return fail(FAIL_METHOD, "the preconditioner overflows; try another");
        h[k] = norm = orthogonalise(n, k, p.v, square, p.v[k], h, p.spare);
        const bool exhausted = k == n || is_negligible(norm, sqrt(square));
        if (k < MIN(next_look, p.most) && !exhausted)
            continue;
        const double moved = take_ritz_values(&p, k, estimate);
        estimate->settled = exhausted || (k == next_look && moved <= effort.tolerance);
        next_look = k + MAX(8, k / 4);
        if (interrupt_requested())
            break;
    }
    return OK;
}

Status estimate_spectrum(Iteration *it, Pool *pool, Effort effort, Estimate *estimate)
{
    *estimate = (Estimate){0};
    TRY(ALLOCATE(pool, estimate->value, MAX(2, effort.arnoldi_steps)));
    bool hermitian;
    TRY(is_hermitian_pair(it, pool, &hermitian));
    if (hermitian) {
        Extremes ends;
        const Status status = lanczos_extremes(pool, it->n, iteration_matrix(it), it->right,
                                               effort.lanczos_steps, effort.tolerance, &ends);
        if (status == OK) {
            estimate->value[0] = ends.least;
            estimate->value[1] = ends.greatest;
            *estimate = (Estimate){estimate->value, 2, true, ends.settled};
        }
        if (status != FAIL_METHOD) /* else M is indefinite */
            return status;
    }
    Pool *scratch;
    TRY(pool_create(pool, &scratch));
    const Status status = run_arnoldi(it, scratch, effort, estimate);
    pool_free(scratch);
    return status;
}
