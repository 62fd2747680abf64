#include "precond/splitting/splitting.h"

static Status set_up(const PrecondInput *in, Splitting splitting, Precond *m)
{
    return (splitting.block > 1 ? splitting_by_blocks : splitting_by_points)(in, splitting, m);
}

static Status choose_omega(const PrecondInput *in, Splitting *splitting, Spec *spec)
{
    PrecondInput trial = {.notes = in->notes, .a = in->a, .symmetry = in->symmetry};
    Precond jacobi = {.spec = *spec};
    TRY(pool_create(in->pool, &trial.pool));
    TRY(set_up(&trial, (Splitting){SPLIT_JACOBI, splitting->block, 1}, &jacobi));
    TRY(splitting_best_omega(&trial, splitting->kind, &jacobi, &splitting->omega));
    pool_free(trial.pool);
    TRY(spec_set(spec, "omega", "%.9g", splitting->omega));
    splitting->omega = spec_number(spec, "omega");
    return OK;
}

static Status setup_splitting(const PrecondInput *in, Precond *m)
{
    Spec *spec = &m->spec;
    Splitting splitting = {
        .kind = spec_names(spec, "jacobi") ? SPLIT_JACOBI
                : spec_names(spec, "ssor") ? SPLIT_SSOR
                                           : SPLIT_SOR,
        .block = MIN(spec_integer(spec, "block"), in->a->rows),
        .omega = spec_takes(spec, "omega") ? spec_number(spec, "omega") : 1,
    };
    if (spec_names(spec, "slor") || spec_is(spec, "block", "line")) {
        Grid grid;
        TRY(precond_grid(in, spec, &grid));
        splitting.block = grid.nx;
    }
    if (spec_is(spec, "omega", "auto"))
        TRY(choose_omega(in, &splitting, spec));
    return set_up(in, splitting, m);
}

#define PARAM_OMEGA(most, help)                                                                    \
    {                                                                                              \
        "omega", PARAM_REAL, "1", 1e-6, most, "auto", help "; auto estimates the best"             \
    }

#define PARAM_BLOCK                                                                                \
    {                                                                                              \
        "block", PARAM_INTEGER, "1", 1, INDEX_MAX, "line",                                         \
            "solve for so many unknowns at once, or for a grid line"                               \
    }

static const Param damped[] = {PARAM_OMEGA(2, "the damping"), PARAM_BLOCK, {0}};

static const Param relaxed[] = {
    PARAM_OMEGA(1.999999, "the relaxation"),
    PARAM_BLOCK,
    PARAM_PRECISION("double"),
    {0},
};

static const Param by_line[] = {PARAM_OMEGA(1.999999, "the relaxation"), {0}};

enum { SYMMETRIC = KEEPS_SYMMETRY | HAS_ADJOINT | HAS_HALVES };

const PrecondMethod PER_FIELD(precond_jacobi) = {
    {"jacobi", NULL, "the diagonal", SYMMETRIC, damped, true}, setup_splitting};

const PrecondMethod PER_FIELD(precond_gs) = {
    {"gs", NULL, "Gauss-Seidel: one forward sweep", HAS_ADJOINT, relaxed + 1, false},
    setup_splitting};

const PrecondMethod PER_FIELD(precond_sor) = {
    {"sor", NULL, "successive over-relaxation", HAS_ADJOINT, relaxed, true}, setup_splitting};

const PrecondMethod PER_FIELD(precond_ssor) = {
    {"ssor", NULL, "symmetric SOR: a sweep each way", SYMMETRIC, relaxed, true}, setup_splitting};

const PrecondMethod PER_FIELD(precond_slor) = {
    {"slor", NULL, "successive line over-relaxation", NEEDS_GRID | HAS_ADJOINT, by_line, true},
    setup_splitting};
