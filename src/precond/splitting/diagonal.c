#include "precond/splitting/diagonal.h"

typedef struct {
    const Csr *a;
    const char *name;
    double omega;
    Scalar *d;
} Extraction;

static Status extract_piece(void *context, Piece piece)
{
    const Extraction *job = context;
    for (Index i = (Index)piece.begin; i < piece.end; i++) {
        job->d[i] = csr_at(job->a, i, i) / job->omega;
        if (job->d[i] == 0)
            return fail(FAIL_METHOD,
                        "%s divides by the diagonal, which is zero in row %d; try -s matching",
                        job->name, i + 1);
    }
    return OK;
}

Status splitting_diagonal(Pool *pool, const Csr *a, const Spec *spec, double omega, Scalar **d)
{
    TRY(ALLOCATE(pool, *d, a->rows));
    Extraction job = {a, spec->method->name, omega, *d};
    return parallel_try(a->rows, csr_grain(a), extract_piece, &job);
}
