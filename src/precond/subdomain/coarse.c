#include "precond/subdomain/coarse.h"

#include "kernel/pair.h"
#include "precond/compose.h"
#include "sparse/product.h"

typedef struct {
    Csr matrix; /* Z^H A Z */
    Precond solver;
    const Layout *down, *up; /* Z^H and Z */
    Scalar *r, *z;
    LayoutPair fine;
} Coarse;

static void apply_coarse(void *state, Application how, const Scalar *r, Scalar *z)
{
    const Coarse *coarse = state;
    layout_multiply(coarse->down, r, coarse->r);
    operator_apply(coarse->solver.inverse, how, coarse->r, coarse->z);
    layout_multiply(coarse->up, coarse->z, z);
}

/* Constant means constant in the user's unknowns, which a scaling has changed. */
static Status build_basis(Pool *pool, const PrecondInput *in, const Cover *cover, Csr *z)
{
    const Index n = in->a->rows, given = in->carry.apply ? in->user_columns : n;
    Scalar *ones;
    TRY(ALLOCATE(pool, ones, given));
    for (Index i = 0; i < given; i++)
        ones[i] = 1;
    TRY(csr_begin(pool, n, cover->members.rows, SCALAR_FIELD, z));
    for (Index i = 0; i < n; i++)
        z->start[i + 1] = i + 1;
    z->column = cover->owner;
    z->value = ones;
    if (!in->carry.apply)
        return OK;
    TRY(ALLOCATE(pool, z->value, n));
    operator_apply(in->carry, APPLY_WHOLE, ones, z->value);
    return OK;
}

static Status build_level(const PrecondInput *in, const Cover *cover, const Spec *solver,
                          Coarse *coarse)
{
    Pool *pool = in->pool, *scratch;
    Csr up, down;
    TRY(pool_create(pool, &scratch));
    TRY(build_basis(scratch, in, cover, &up));
    TRY(csr_transpose(scratch, &up, true, &down));
    TRY(csr_triple_product(pool, &down, in->a, &up, 0, &coarse->matrix));
    const PrecondInput small = {pool, .a = &coarse->matrix, in->symmetry, .adjoint = in->adjoint,
                                .needs_symmetry = in->needs_symmetry};
    const Status status = precond_setup(solver, &small, &coarse->solver);
    if (status != OK)
        return fail(status, "on the coarse level of schwarz: %s", failure_message());
    const Numbering natural = {0}, numbering = coarse->solver.numbering;
    TRY(layout_build(pool, &down, numbering, natural, PRECISION_DOUBLE, &coarse->down));
    TRY(layout_build(pool, &up, natural, numbering, PRECISION_DOUBLE, &coarse->up));
    TRY(ALLOCATE(pool, coarse->r, down.rows));
    TRY(ALLOCATE(pool, coarse->z, down.rows));
    pool_free(scratch);
    return OK;
}

Status coarse_add(const PrecondInput *in, const Cover *cover, const Spec *solver, bool balanced,
                  Precond *m)
{
    const Index n = in->a->rows;
    Coarse *coarse;
    TRY(ALLOCATE_ZEROED(in->pool, coarse, 1));
    TRY(build_level(in, cover, solver, coarse));
    const Precond correction = {{apply_coarse, coarse}, .varies = coarse->solver.varies};
    m->entries += coarse->solver.entries;
    if (!balanced)
        return compose_sum(in->pool, n, m, &correction);

    const Operator a = pair_operator(&coarse->fine);
    Precond first_two = correction;
    TRY(pair_build(in->pool, in->a, (Numbering){0}, in->adjoint, &coarse->fine));
    TRY(compose_product(in->pool, n, a, &first_two, m));
    m->inverse = first_two.inverse;
    m->a = coarse->fine.plain;
    return compose_product(in->pool, n, a, m, &correction);
}
