#include "spectrum/spectrum.h"

#include "accel/estimate.h"
#include "solve/prepare.h"
#include "spectrum/dense.h"

static const Effort THOROUGH = {.lanczos_steps = 20000, .arnoldi_steps = 300, .tolerance = 1e-6};

static Status find_outer(Iteration *it, Pool *pool, Spectrum *spectrum)
{
    Estimate estimate;
    TRY(estimate_spectrum(it, pool, THOROUGH, &estimate));
    *spectrum = (Spectrum){estimate.by_lanczos ? FOUND_LANCZOS : FOUND_ARNOLDI, estimate.value,
                           estimate.count, estimate.by_lanczos, .settled = estimate.settled};
    return OK;
}

Status PER_FIELD(find_eigenvalues)(Solver *solver, const Plan *plan, Index dense_limit,
                                   Notes *notes, Spectrum *spectrum)
{
    Prepared *p;
    TRY(prepare(solver, plan, &p));
    if (p->m.varies)
        return fail(FAIL_METHOD, "this preconditioner is not a linear map, so it has no spectrum");
    if (p->n == 0)
        return fail(FAIL_METHOD, "no unknowns are left, so there is no spectrum");
    Plan from_right = *plan; /* A M^-1 has the same eigenvalues */
    from_right.side = SIDE_RIGHT;
    Iteration it = prepared_iteration(p, &from_right, notes->pool, notes);

    bool is_dense = p->n <= dense_limit;
    if (is_dense && lapack_load() != OK) {
        TRY(note(notes, NOTE_WARNING, "only the outer eigenvalues are found; for all of them, %s",
                 failure_message()));
        is_dense = false;
    }
    TRY((is_dense ? dense_eigenvalues : find_outer)(&it, notes->pool, spectrum));
    for (Index k = 0; k < spectrum->count; k++)
        spectrum->eigenvalue[k] *= ldexp(1, it.exponent);
    return OK;
}
