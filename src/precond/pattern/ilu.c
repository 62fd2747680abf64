/* Incomplete factorisations by level of fill. omega = 0 gives ILU, for which M = A on the pattern;
 * omega = 1 gives MILU, which keeps A's row sums; RILU lies between. IC, MIC and RIC are the same
 * on a Hermitian matrix, and also insist on pivots of one sign. */
#include "precond/pattern/eliminate.h"
#include "precond/pattern/levels.h"

static Status setup_by_level(const PrecondInput *in, Precond *m)
{
    const Spec *spec = &m->spec;
    const bool cholesky = spec_has_trait(spec, NEEDS_HERMITIAN);
    Elimination how = {
        .name = spec->method->name,
        .pattern = in->a,
        .omega = spec_number(spec, "omega"),
        .grow_shift = spec_is(spec, "shift", "auto"),
        .definite = cholesky && in->symmetry.hermitian,
    };
    how.shift = how.grow_shift ? 0 : spec_number(spec, "shift");

    Pool *scratch;
    Csr pattern;
    Factors factors;
    TRY(pool_create(in->pool, &scratch));
    if (spec_integer(spec, "level") > 0) {
        TRY(pattern_by_level(scratch, in->a, spec_integer(spec, "level"), &pattern));
        how.pattern = &pattern;
    }
    TRY(eliminate_on_pattern(in, how, scratch, &factors));
    TRY(factored_setup(in, factors, m));
    pool_free(scratch);
    return OK;
}

#define PARAMS_WITH_OMEGA(omega)                                                                   \
    {                                                                                              \
        {"level", PARAM_INTEGER, "0", 0, INDEX_MAX, NULL, "the level of fill"},                    \
            {"omega",                                                                              \
             PARAM_REAL,                                                                           \
             omega,                                                                                \
             -1,                                                                                   \
             1,                                                                                    \
             NULL,                                                                                 \
             "the share of dropped fill put on the diagonal"},                                     \
            {"shift",                                                                              \
             PARAM_REAL,                                                                           \
             "auto",                                                                               \
             0,                                                                                    \
             INFINITY,                                                                             \
             "auto",                                                                               \
             "factorise A + shift diag(A); auto grows it from 0 until the pivots are sound"},      \
            PARAM_PRECISION("double"), {0},                                                        \
    }

static const Param plain[] = PARAMS_WITH_OMEGA("0");
static const Param modified[] = PARAMS_WITH_OMEGA("1");
static const Param relaxed[] = PARAMS_WITH_OMEGA("0.95");

enum { LU = KEEPS_SYMMETRY | HAS_ADJOINT | HAS_HALVES, CHOLESKY = LU | NEEDS_HERMITIAN };

const PrecondMethod PER_FIELD(precond_ic) = {
    {"ic", NULL, "incomplete Cholesky", CHOLESKY, plain, true}, setup_by_level};

const PrecondMethod PER_FIELD(precond_ilu) = {{"ilu", NULL, "incomplete LU", LU, plain, true},
                                              setup_by_level};

const PrecondMethod PER_FIELD(precond_mic) = {
    {"mic", NULL, "modified IC: keeps the row sums", CHOLESKY, modified, true}, setup_by_level};

const PrecondMethod PER_FIELD(precond_milu) = {
    {"milu", NULL, "modified ILU: keeps the row sums", LU, modified, true}, setup_by_level};

const PrecondMethod PER_FIELD(precond_ric) = {
    {"ric", NULL, "relaxed IC: between ic and mic", CHOLESKY, relaxed, true}, setup_by_level};

const PrecondMethod PER_FIELD(precond_rilu) = {
    {"rilu", NULL, "relaxed ILU: between ilu and milu", LU, relaxed, true}, setup_by_level};
