#include "precond/lines/band.h"

#include "base/interrupt.h"
#include "base/team.h"
#include "precond/pattern/blocks.h"

/* One block, with rows and columns counted from its first. */
typedef struct {
    Index length, bandwidth;
    Scalar *value;
    Index *exchange;
} Block;

static Block block_at(const Band *g, Index first, Index length)
{
    return (Block){length, g->bandwidth, g->value + first * band_row_length(g),
                   g->exchange + first};
}

/* Entry (i, j) is row_of(b, i)[j], for i - bandwidth <= j <= i + 2 bandwidth. */
static Scalar *row_of(Block b, Index i)
{
    return b.value + (3 * (Offset)i + 1) * b.bandwidth;
}

/* Where column k of L ends, and row k of U. */
static Index lower_end(Block b, Index k)
{
    return (Index)MIN(k + (Offset)b.bandwidth + 1, b.length);
}

static Index upper_end(Block b, Index k)
{
    return (Index)MIN(k + 2 * (Offset)b.bandwidth + 1, b.length);
}

static void swap(Scalar *x, Scalar *y)
{
    const Scalar held = *x;
    *x = *y;
    *y = held;
}

/* Gives whether there is a pivot. */
static bool eliminate_column(Block b, Index k)
{
    const Index end = upper_end(b, k);
    Index best = k;
    for (Index i = k + 1; i < lower_end(b, k); i++)
        if (scalar_abs(row_of(b, i)[k]) > scalar_abs(row_of(b, best)[k]))
            best = i;
    b.exchange[k] = best;
    Scalar *pivot_row = row_of(b, k);
    for (Index j = k; j < end; j++)
        swap(pivot_row + j, row_of(b, best) + j);
    if (!(scalar_abs(pivot_row[k]) >= DBL_MIN && scalar_is_finite(pivot_row[k])))
        return false;
    for (Index i = k + 1; i < lower_end(b, k); i++) {
        Scalar *row = row_of(b, i);
        const Scalar multiplier = row[k] /= pivot_row[k];
        for (Index j = k + 1; j < end && multiplier != 0; j++)
            row[j] -= multiplier * pivot_row[j];
    }
    return true;
}

typedef struct {
    const char *name;
    const Csr *a;
    Index size;
    double weight;
    const Band *g;
} Job;

static Status factorise_block(void *context, Piece piece)
{
    const Job *job = context;
    const Csr *a = job->a;
    const Index first = (Index)piece.begin, end = (Index)piece.end;
    const Block b = block_at(job->g, first, end - first);
    for (Index i = first; i < end; i++)
        for (Offset k = csr_lower_bound(a, i, first); k < a->start[i + 1] && a->column[k] < end;
             k++)
            if (a->value[k] != 0)
                row_of(b, i - first)[a->column[k] - first] = job->weight * a->value[k];
    for (Index k = 0; k < b.length; k++) {
        if (interrupt_requested())
            return fail(FAIL_METHOD, "interrupted");
        if (!eliminate_column(b, k))
            return fail(FAIL_METHOD,
                        "%s: the diagonal block of rows %d to %d is singular; try another block "
                        "size, or -s matching",
                        job->name, first + 1, end);
    }
    return OK;
}

Status band_factorise(Pool *pool, const char *name, const Csr *a, Index size, double weight,
                      Band *g)
{
    *g = (Band){.bandwidth = blocks_bandwidth(a, size)};
    TRY(ALLOCATE_ZEROED(pool, g->value, a->rows * MIN(band_row_length(g), INT64_MAX / INDEX_MAX)));
    TRY(ALLOCATE(pool, g->exchange, a->rows));
    return parallel_try(a->rows, size, factorise_block, &(Job){name, a, size, weight, g});
}

static void solve_plain(Block b, Scalar *restrict x)
{
    for (Index k = 0; k < b.length; k++) {
        swap(x + k, x + b.exchange[k]);
        for (Index i = k + 1; i < lower_end(b, k); i++)
            x[i] -= row_of(b, i)[k] * x[k];
    }
    for (Index k = b.length - 1; k >= 0; k--) {
        const Scalar *row = row_of(b, k);
        for (Index j = upper_end(b, k) - 1; j > k; j--)
            x[k] -= row[j] * x[j];
        x[k] /= row[k];
    }
}

static void solve_adjoint(Block b, Scalar *restrict x)
{
    for (Index k = 0; k < b.length; k++) {
        const Scalar *row = row_of(b, k);
        x[k] /= scalar_conj(row[k]);
        for (Index j = k + 1; j < upper_end(b, k); j++)
            x[j] -= scalar_conj(row[j]) * x[k];
    }
    for (Index k = b.length - 1; k >= 0; k--) {
        for (Index i = k + 1; i < lower_end(b, k); i++)
            x[k] -= scalar_conj(row_of(b, i)[k]) * x[i];
        swap(x + k, x + b.exchange[k]);
    }
}

void band_solve(const Band *g, Index first, Index length, Scalar *restrict x)
{
    (g->adjoint ? solve_adjoint : solve_plain)(block_at(g, first, length), x);
}
