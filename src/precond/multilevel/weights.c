#include "precond/multilevel/weights.h"

#include "base/team.h"

typedef struct {
    Csr a;
    const Scalar *diagonal;
    Scalar *weight;
} Weighing;

static void weigh_rows(void *context, Piece piece)
{
    const Weighing *job = context;
    const Csr a = job->a;
    for (Offset i = piece.begin; i < piece.end; i++) {
        double sum = 0;
        for (Offset k = a.start[i]; k < a.start[i + 1]; k++)
            sum += scalar_abs(a.value[k]);
        job->weight[i] = 1 / (scalar_sign(job->diagonal[i]) * sum);
    }
}

Status jacobi_weights(Pool *pool, const Csr *a, const Scalar *diagonal, Scalar **weight)
{
    TRY(ALLOCATE(pool, *weight, a->rows));
    parallel_for(a->rows, csr_grain(a), weigh_rows, &(Weighing){*a, diagonal, *weight});
    return OK;
}
