/* Incomplete factorisations on a pattern. omega = 0 gives ILU, for which M = A on the pattern;
 * omega = 1 gives MILU, which keeps A's row sums; RILU lies between. IC, MIC and RIC are the same
 * on a Hermitian matrix, and also insist on pivots of one sign. On a pattern of dense blocks, the
 * elimination point by point gives the block factorisation. */
#include "precond/pattern/eliminate.h"
#include "precond/pattern/exchange.h"
#include "precond/pattern/positions.h"
#include "precond/pattern/relaxed.h"

static Status factorise(const PrecondInput *in, const void *context, Precond *m)
{
    const Relaxation *relaxation = context;
    Pivoting pivoting = pivoting_for(in, &m->spec);
    pivoting.shift += relaxation->shift;
    Pool *scratch;
    Csr pattern;
    Factors factors;
    TRY(pool_create(in->pool, &scratch));
    TRY(positions_kept(in, &m->spec, scratch, &pattern));
    const Elimination how = {&pattern, relaxation->omega, &pivoting};
    TRY(eliminate_on_pattern(in, how, scratch, &factors));
    TRY(factored_setup(in, factors, m));
    pool_free(scratch);
    return OK;
}

static Status setup_on_pattern(const PrecondInput *in, Precond *m)
{
    const Spec *spec = &m->spec;
    const Index block = spec_integer(spec, "block");
    if (block > 1 && in->a->rows % block != 0)
        return fail(FAIL_METHOD, "%s: block=%d needs a multiple of %d unknowns, and there are %d",
                    spec->method->name, block, block, in->a->rows);
    Relaxation relaxation;
    TRY(relaxation_of(in, spec, &relaxation));
    const bool cholesky = spec_has_trait(spec, NEEDS_HERMITIAN) && in->symmetry.hermitian;
    if (block > 1 && !cholesky)
        return setup_with_exchanges(in, block, factorise, &relaxation, m);
    return factorise(in, &relaxation, m);
}

/* clang-format off */
#define PARAMS_WITH_OMEGA(omega) {                                                                 \
    {"level", PARAM_INTEGER, "0", 0, INDEX_MAX, NULL, "the level of fill"},                        \
    PARAMS_RELAXATION(omega),                                                                      \
    PARAM_SHIFT,                                                                                   \
    {"block", PARAM_INTEGER, "1", 1, 1024, NULL, "keep dense blocks of this order"},               \
    {"pattern", PARAM_TEXT, NULL, 0, 0, NULL, "a matrix file with more positions to keep"},        \
    PARAM_PRECISION("double"),                                                                     \
    {0}}
/* clang-format on */

static const Param plain[] = PARAMS_WITH_OMEGA("0");
static const Param modified[] = PARAMS_WITH_OMEGA("1");
static const Param relaxed[] = PARAMS_WITH_OMEGA("0.95");
static const Param iccg3[] = {PARAMS_RELAXATION("0"), PARAM_SHIFT, PARAM_PRECISION("double"), {0}};

enum { LU = KEEPS_SYMMETRY | HAS_ADJOINT | HAS_HALVES, CHOLESKY = LU | NEEDS_HERMITIAN };

const PrecondMethod PER_FIELD(precond_ic) = {
    {"ic", NULL, "incomplete Cholesky", CHOLESKY, plain, true}, setup_on_pattern};

const PrecondMethod PER_FIELD(precond_ilu) = {{"ilu", NULL, "incomplete LU", LU, plain, true},
                                              setup_on_pattern};

const PrecondMethod PER_FIELD(precond_mic) = {
    {"mic", NULL, "modified IC: keeps the row sums", CHOLESKY, modified, true}, setup_on_pattern};

const PrecondMethod PER_FIELD(precond_milu) = {
    {"milu", NULL, "modified ILU: keeps the row sums", LU, modified, true}, setup_on_pattern};

const PrecondMethod PER_FIELD(precond_ric) = {
    {"ric", NULL, "relaxed IC: between ic and mic", CHOLESKY, relaxed, true}, setup_on_pattern};

const PrecondMethod PER_FIELD(precond_rilu) = {
    {"rilu", NULL, "relaxed ILU: between ilu and milu", LU, relaxed, true}, setup_on_pattern};

const PrecondMethod PER_FIELD(precond_iccg3) = {
    {"iccg3", NULL, "IC with the three extra diagonals of Meijerink & van der Vorst",
     CHOLESKY | NEEDS_GRID, iccg3, false},
    setup_on_pattern};
