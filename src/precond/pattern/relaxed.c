#include "precond/pattern/relaxed.h"

static Status mesh_width(const PrecondInput *in, const Spec *spec, double *h)
{
    *h = spec_number(spec, "h");
    if (!isnan(*h))
        return OK;
    const Grid grid = in->grid.nx > 0 ? in->grid : grid_detect(in->a);
    if (grid.nx > 0) {
        *h = grid_mesh_width(grid);
        return OK;
    }
    *h = 1 / (sqrt(in->a->rows) + 1);
    return note(in->notes, NOTE_WARNING,
                "%s: the pattern shows no grid, so h = %.3g is taken from a square one; give h= or "
                "--grid",
                spec->method->name, *h);
}

Status relaxation_of(const PrecondInput *in, const Spec *spec, Relaxation *relaxation)
{
    const char *name = spec->method->name;
    const bool by_delta = spec_given(spec, "delta");
    const double perturb = spec_number(spec, "perturb");
    if (by_delta && spec_given(spec, "omega"))
        return fail(FAIL_USAGE, "%s: delta sets omega, so give only one of them", name);
    double h = 0;
    if (by_delta || perturb != 0)
        TRY(mesh_width(in, spec, &h));
    relaxation->omega = by_delta ? 1 - spec_number(spec, "delta") * h : spec_number(spec, "omega");
    relaxation->shift = perturb * h * h;
    if (relaxation->omega < -1)
        return fail(FAIL_METHOD, "%s: with h = %g, delta must be at most %g, for omega >= -1", name,
                    h, 2 / h);
    return OK;
}
