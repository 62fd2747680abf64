#include "precond/precond.h"

#include "kernel/vector.h"
#include "method_tables.h"

#define DECLARE(name) extern const PrecondMethod PER_FIELD(precond_##name);
#define ENTRY(name) &PER_FIELD(precond_##name).method,
EACH_PRECONDITIONER(DECLARE)

static const Method *const methods[] = {&method_auto, EACH_PRECONDITIONER(ENTRY) NULL};

const Catalogue precond_catalogue = {"preconditioner", methods};

Status precond_setup(const Spec *spec, const PrecondInput *in, Precond *m)
{
    const Method *method = catalogue_find(&precond_catalogue, spec->method->name);
    if (method == &method_auto)
        return fail(FAIL_METHOD, "auto cannot be a part of another preconditioner: name one");
    if (in->adjoint && !(method->traits & HAS_ADJOINT))
        return fail(FAIL_METHOD,
                    "%s cannot apply its conjugate transpose, which this accelerator needs; "
                    "try -a gmres or -a bicgstab",
                    method->name);
    if (in->halves && !(method->traits & HAS_HALVES))
        return fail(FAIL_METHOD, "%s has no two factors to split; use --side left or right",
                    method->name);
    *m = (Precond){.spec = *spec};
    return ((const PrecondMethod *)method)->setup(in, m);
}

typedef struct {
    Index n;
    Operator inner;
    Index *inward, *outward;
    Scalar *r, *z;
} Renumbered;

static void apply_renumbered(void *state, Application how, const Scalar *r, Scalar *z)
{
    const Renumbered *m = state;
    vector_gather(m->n, m->inward, r, m->r);
    operator_apply(m->inner, how, m->r, m->z);
    vector_gather(m->n, m->outward, m->z, z);
}

Status precond_renumber(Pool *pool, Index n, Numbering numbering, Precond *m)
{
    if (numbering.row_at == m->numbering.row_at)
        return OK;
    Renumbered *wrapper;
    TRY(ALLOCATE(pool, wrapper, 1));
    *wrapper = (Renumbered){.n = n, .inner = m->inverse};
    TRY(ALLOCATE(pool, wrapper->inward, n));
    TRY(ALLOCATE(pool, wrapper->outward, n));
    TRY(ALLOCATE(pool, wrapper->r, n));
    TRY(ALLOCATE(pool, wrapper->z, n));
    for (Index k = 0; k < n; k++) {
        wrapper->inward[k] = numbering_position(numbering, numbering_row(m->numbering, k));
        wrapper->outward[k] = numbering_position(m->numbering, numbering_row(numbering, k));
    }
    m->inverse = (Operator){apply_renumbered, wrapper};
    m->numbering = numbering;
    m->a = NULL;
    return OK;
}

Status precond_grid(const PrecondInput *in, const Spec *spec, Grid *grid)
{
    Index i, j;
    *grid = in->grid.nx > 0 ? in->grid : grid_detect(in->a);
    if (in->grid.nx > 0 && !grid_fits(in->a, *grid, STENCIL_BOX, &i, &j))
        return note(in->notes, NOTE_WARNING,
                    "the entry (%d, %d) couples nodes that are no neighbours on the grid "
                    "%dx%dx%d; is --grid right, with x fastest?",
                    i + 1, j + 1, grid->nx, grid->ny, grid->nz);
    if (grid->nx > 0)
        return OK;
    return fail(FAIL_METHOD,
                "%s needs a structured grid numbered x fastest, and the pattern shows none; give "
                "--grid NXxNY[xNZ] with the natural order, or try -p ilu",
                spec->method->name);
}
