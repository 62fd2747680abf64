/* Splittings by blocks, with P = D / omega. The exact LU factors of P + L have fill only inside its
 * blocks, and so have those of P + U. While that fill is small, M is kept as such factors and runs
 * in the tuned sweeps. Otherwise, or if a pivot fails, it is applied a block at a time. */
#include "precond/lines/sweeps.h"
#include "precond/pattern/blocks.h"
#include "precond/pattern/eliminate.h"
#include "precond/pattern/exchange.h"
#include "precond/pattern/levels.h"
#include "precond/splitting/splitting.h"
#include "sparse/rows.h"

enum { SMALL_BLOCK = 16 };

static Status factorise_exactly(const PrecondInput *in, Index block, BlockWeights weights,
                                Pool *scratch, Factors *factors)
{
    Csr part, pattern;
    PrecondInput own = *in;
    own.a = &part;
    TRY(blocks_select(scratch, in->a, block, weights, &part));
    TRY(pattern_by_level(scratch, &part, block, &pattern));
    const Elimination how = {&pattern, 0, &(Pivoting){.name = "a block", .a = &part}};
    return eliminate_on_pattern(&own, how, scratch, factors);
}

static void list_halves(const void *context, Index i, RowSum *row, RowSum *spare)
{
    (void)spare;
    const Factors *factors = context;
    for (int upper = 0; upper < 2; upper++) {
        const Csr *f = factors[upper].f;
        for (Offset k = f->start[i]; k < f->start[i + 1]; k++)
            if ((f->column[k] >= i) == upper)
                row_add(row, f->column[k], f->value[k]);
    }
}

/* (P + L) P^-1 (P + U) has the lower factor of P + L and the upper factor of P + U. */
static Status factorise_ssor(const PrecondInput *in, Splitting splitting, Pool *scratch,
                             Factors *factors)
{
    const double weight = 1 / splitting.omega;
    PrecondInput passing = *in;
    passing.pool = scratch;
    Factors half[2];
    Csr *f;
    TRY(factorise_exactly(&passing, splitting.block, (BlockWeights){1, weight, 0}, scratch, half));
    TRY(factorise_exactly(&passing, splitting.block, (BlockWeights){0, weight, 1}, scratch,
                          half + 1));
    const Index n = in->a->rows;
    TRY(ALLOCATE(scratch, f, 1));
    *factors =
        (Factors){f, half[0].pivot, .triangles = TRIANGLE_BOTH, .gain = splitting_gain(splitting)};
    return csr_from_rows(scratch, (RowRecipe){n, n, list_halves, half, .terms = csr_entries(in->a)},
                         f);
}

static Status setup_factored(const PrecondInput *in, const void *context, Precond *m)
{
    const Splitting splitting = *(const Splitting *)context;
    const BlockWeights weights = {splitting.kind == SPLIT_SOR, 1 / splitting.omega, 0};
    Pool *scratch;
    Factors factors;
    TRY(pool_create(in->pool, &scratch));
    if (splitting.kind == SPLIT_SSOR)
        TRY(factorise_ssor(in, splitting, scratch, &factors));
    else
        TRY(factorise_exactly(in, splitting.block, weights, scratch, &factors));
    TRY(factored_setup(in, factors, m));
    pool_free(scratch);
    return OK;
}

static Status setup_swept(const PrecondInput *in, Splitting splitting, Precond *m)
{
    const Index block = splitting.block;
    const double weight = 1 / splitting.omega;
    const bool coupled = splitting.kind != SPLIT_JACOBI;
    Csr part;
    Sweeps k;
    TRY(blocks_select(in->pool, in->a, block, (BlockWeights){coupled, 1, coupled}, &part));
    TRY(sweeps_begin(in->pool, &part, block, coupled, splitting.kind == SPLIT_SSOR, &k));
    csr_release(&part);
    const Status status = blocks_bandwidth(in->a, block) <= 1
                              ? lines_factorise(in->pool, in->a, block, weight, &k.lines)
                              : FAIL_METHOD;
    if (status == FAIL_METHOD) {
        k.lines = (Lines){0};
        TRY(band_factorise(in->pool, m->spec.method->name, in->a, block, weight, &k.band));
    } else {
        TRY(status);
    }
    return sweeps_setup(in, &k, splitting_gain(splitting), m);
}

Status splitting_by_blocks(const PrecondInput *in, Splitting splitting, Precond *m)
{
    PrecondInput attempt = *in;
    Status status = FAIL_METHOD;
    TRY(pool_create(in->pool, &attempt.pool));
    if (splitting.block <= SMALL_BLOCK)
        status = setup_with_exchanges(&attempt, splitting.block, setup_factored, &splitting, m);
    else if (splitting.kind == SPLIT_JACOBI)
        status = setup_factored(&attempt, &splitting, m);
    if (status != FAIL_METHOD)
        return status;
    pool_free(attempt.pool);
    return setup_swept(in, splitting, m);
}
