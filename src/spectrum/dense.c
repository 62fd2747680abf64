/* The operators are written out column by column, and handed to LAPACK. */
#include "spectrum/dense.h"

#include "accel/estimate.h"
#include "base/library.h"
#include "config.h"

#ifdef HAVE_LAPACKE
#include <lapacke.h>

#if SCALAR_WIDTH == 1
#define HEGV LAPACKE_dsygv
#define GEEV LAPACKE_dgeev
#else
#define HEGV LAPACKE_zhegv
#define GEEV LAPACKE_zgeev
#endif
#define QUOTED(name) #name
#define NAME_OF(macro) QUOTED(macro)

static struct {
    LIBRARY_MEMBER(HEGV);
    LIBRARY_MEMBER(GEEV);
} lapack;

Status lapack_load(void)
{
    void *library;
    if (lapack.GEEV)
        return OK;
    TRY(library_open("liblapacke.so.3", "liblapacke", FAIL_METHOD, &library));
    TRY(library_function(library, NAME_OF(HEGV), FAIL_METHOD, &lapack.HEGV));
    return library_function(library, NAME_OF(GEEV), FAIL_METHOD, &lapack.GEEV);
}

typedef struct {
    Iteration *it;
    Pool *pool;
    Scalar *column; /* of the identity: zero between uses */
    Scalar *a, *inverse;
    double *real, *imaginary;
} Matrices;

static Status write_out(const Matrices *m, Operator op, Scalar *matrix)
{
    const Index n = m->it->n;
    for (Index j = 0; j < n; j++) {
        m->column[j] = 1;
        operator_apply(op, APPLY_WHOLE, m->column, matrix + (Offset)j * n);
        m->column[j] = 0;
        if (!isfinite(vector_norm(n, matrix + (Offset)j * n)))
            return fail(FAIL_METHOD, "the preconditioner overflows; try another");
    }
    return OK;
}

static Status check_lapack(lapack_int info)
{
    if (info == LAPACK_WORK_MEMORY_ERROR)
        return fail(FAIL_MEMORY, "out of memory");
    return info == 0 ? OK : fail(FAIL_METHOD, "LAPACK finds no eigenvalues; try --dense 0");
}

/* With M^-1 = sign L L^H they are those of sign L^H A L. FAIL_METHOD if there is no such L. */
static Status solve_hermitian(const Matrices *m, double complex *eigenvalue)
{
    enum { PRODUCT_B_A = 3 };
    const Index n = m->it->n;
    TRY(write_out(m, iteration_matrix(m->it), m->a));
    TRY(write_out(m, m->it->right, m->inverse));
    const double sign = scalar_real(m->inverse[0]) < 0 ? -1 : 1;
    for (Offset k = 0; k < (Offset)n * n; k++)
        m->inverse[k] *= sign;
    TRY(check_lapack(
        lapack.HEGV(LAPACK_COL_MAJOR, PRODUCT_B_A, 'N', 'L', n, m->a, n, m->inverse, n, m->real)));
    for (Index k = 0; k < n; k++)
        eigenvalue[k] = sign * m->real[k];
    return OK;
}

static Status solve_general(const Matrices *m, double complex *eigenvalue)
{
    const Index n = m->it->n;
    TRY(write_out(m, m->it->right, m->inverse));
    for (Index j = 0; j < n; j++)
        multiply(m->it, m->inverse + (Offset)j * n, m->a + (Offset)j * n);
#if SCALAR_WIDTH == 1
    TRY(check_lapack(lapack.GEEV(LAPACK_COL_MAJOR, 'N', 'N', n, m->a, n, m->real, m->imaginary,
                                 NULL, 1, NULL, 1)));
    for (Index k = 0; k < n; k++)
        eigenvalue[k] = m->real[k] + m->imaginary[k] * I;
    return OK;
#else
    return check_lapack(
        lapack.GEEV(LAPACK_COL_MAJOR, 'N', 'N', n, m->a, n, eigenvalue, NULL, 1, NULL, 1));
#endif
}

Status dense_eigenvalues(Iteration *it, Pool *pool, Spectrum *spectrum)
{
    const Index n = it->n;
    Matrices m = {.it = it};
    *spectrum = (Spectrum){FOUND_DENSE, .count = n, .settled = true};
    TRY(ALLOCATE(pool, spectrum->eigenvalue, n));
    TRY(pool_create(pool, &m.pool));
    TRY(ALLOCATE_ZEROED(m.pool, m.column, n));
    TRY(ALLOCATE(m.pool, m.a, (Offset)n * n));
    TRY(ALLOCATE(m.pool, m.inverse, (Offset)n * n));
    TRY(ALLOCATE(m.pool, m.real, n));
    TRY(ALLOCATE(m.pool, m.imaginary, n));
    TRY(is_hermitian_pair(it, m.pool, &spectrum->is_hermitian));
    Status status = FAIL_METHOD;
    if (spectrum->is_hermitian)
        status = solve_hermitian(&m, spectrum->eigenvalue);
    spectrum->is_hermitian = status == OK;
    if (status == FAIL_METHOD)
        status = solve_general(&m, spectrum->eigenvalue);
    pool_free(m.pool);
    return status;
}

#else

Status lapack_load(void)
{
    return fail(FAIL_METHOD, "the build needs the package liblapacke-dev");
}

Status dense_eigenvalues(Iteration *it, Pool *pool, Spectrum *spectrum)
{
    (void)it;
    (void)pool;
    (void)spectrum;
    return lapack_load();
}

#endif
