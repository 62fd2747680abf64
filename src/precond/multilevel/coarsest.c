/* Gauss-Jordan inversion with complete pivoting, which shows the rank. Once all that remains is
 * negligible, it is taken for a multiple of the identity. */
#include "precond/multilevel/coarsest.h"

#include "kernel/vector.h"

typedef struct {
    Index n;
    Scalar *entry; /* row after row */
} Square;

typedef struct {
    Index row, column;
    double size;
} Pivot;

static Scalar *row_of(const Square *m, Index i)
{
    return m->entry + (Offset)i * m->n;
}

static void apply_inverse(void *state, Application how, const Scalar *b, Scalar *x)
{
    const Square *m = state;
    vector_zero(m->n, x);
    for (Index i = 0; i < m->n; i++) {
        if (!(how & APPLY_ADJOINT))
            x[i] = vector_bilinear(m->n, row_of(m, i), b);
        for (Index j = 0; how & APPLY_ADJOINT && j < m->n; j++)
            x[j] += scalar_conj(row_of(m, i)[j]) * b[i];
    }
}

/* The diagonal has the preference, so that a semidefinite matrix is eliminated symmetrically. */
static Pivot find_pivot(const Square *m, Index first)
{
    Pivot best = {first, first, 0};
    for (Index i = first; i < m->n; i++) {
        const Scalar *row = row_of(m, i);
        for (Index j = first; j < m->n; j++) {
            const double size = scalar_abs_squared(row[j]) * (i == j ? 1 : 0.25);
            if (size > best.size)
                best = (Pivot){i, j, size};
        }
    }
    return best;
}

static void exchange(Index n, Offset stride, Scalar *x, Scalar *y)
{
    for (Offset k = 0; k < n * stride; k += stride) {
        const Scalar held = x[k];
        x[k] = y[k];
        y[k] = held;
    }
}

static void exchange_with(const Square *m, Index k, Index row, Index column)
{
    exchange(m->n, 1, row_of(m, k), row_of(m, row));
    exchange(m->n, m->n, m->entry + k, m->entry + column);
}

static void eliminate(const Square *m, Index k)
{
    Scalar *pivot_row = row_of(m, k);
    const Scalar inverse = 1 / pivot_row[k];
    pivot_row[k] = 1;
    vector_scale(m->n, inverse, pivot_row, pivot_row);
    for (Index i = 0; i < m->n; i++) {
        Scalar *row = row_of(m, i);
        const Scalar factor = row[k];
        if (i == k || factor == 0)
            continue;
        row[k] = 0;
        vector_axpy(m->n, -factor, pivot_row, row);
    }
}

static void invert(const Square *m, Scalar sign, Pivot *pivot)
{
    for (Index k = 0; k < m->n; k++) {
        pivot[k] = find_pivot(m, k);
        if (pivot[k].size <= NEGLIGIBLE * NEGLIGIBLE) {
            pivot[k] = (Pivot){k, k, 1};
            row_of(m, k)[k] = sign;
        }
        exchange_with(m, k, pivot[k].row, pivot[k].column);
        eliminate(m, k);
    }
    for (Index k = m->n - 1; k >= 0; k--)
        exchange_with(m, k, pivot[k].column, pivot[k].row);
}

static double scale_of_row(const Csr *a, const Scalar *size, Index i)
{
    double largest = size ? scalar_abs(size[i]) : 0;
    for (Offset k = a->start[i]; k < a->start[i + 1]; k++)
        largest = fmax(largest, scalar_abs(a->value[k]));
    return largest > 0 ? 1 / sqrt(largest) : 1;
}

Status coarsest_build(Pool *pool, const Csr *a, const Scalar *size, Operator *inverse)
{
    const Index n = a->rows;
    Square *m;
    Pivot *pivot;
    double *scale;
    TRY(ALLOCATE(pool, m, 1));
    m->n = n;
    TRY(ALLOCATE_ZEROED(pool, m->entry, (Offset)n * n));
    TRY(ALLOCATE(pool, pivot, n));
    TRY(ALLOCATE(pool, scale, n));
    for (Index i = 0; i < n; i++)
        scale[i] = scale_of_row(a, size, i);
    Scalar trace = 0;
    for (Index i = 0; i < n; i++) {
        for (Offset k = a->start[i]; k < a->start[i + 1]; k++)
            row_of(m, i)[a->column[k]] = scale[i] * a->value[k] * scale[a->column[k]];
        trace += row_of(m, i)[i];
    }
    invert(m, scalar_sign(trace), pivot);
    for (Index i = 0; i < n; i++)
        for (Index j = 0; j < n; j++)
            row_of(m, i)[j] *= scale[i] * scale[j];
    pool_release(pivot);
    pool_release(scale);
    *inverse = (Operator){apply_inverse, m};
    return OK;
}
