/* Which methods go together, and with which matrices. */
#include "solve/plan.h"

static Status check_shape(const Plan *plan, const Csr *a)
{
    if (a->rows == a->columns)
        return OK;
    if (!spec_has_trait(&plan->accelerator, TAKES_RECTANGLE))
        return fail(FAIL_INPUT, "the matrix is %d x %d, not square; -a lsqr gives least squares",
                    a->rows, a->columns);
    return OK;
}

static Status check_symmetry(const Plan *plan, Symmetry symmetry, Notes *notes)
{
    const char *accelerator = plan->accelerator.method->name;
    const char *preconditioner = plan->preconditioner.method->name;
    if (spec_has_trait(&plan->accelerator, NEEDS_HERMITIAN)) {
        if (!symmetry.hermitian)
            TRY(note(notes, NOTE_WARNING,
                     "%s needs a symmetric (Hermitian) matrix, and this is none; try -a gmres",
                     accelerator));
        else if (!spec_has_trait(&plan->preconditioner, KEEPS_SYMMETRY))
            TRY(note(notes, NOTE_WARNING,
                     "%s needs a symmetric preconditioner, and %s is none; try -p ssor or -a gmres",
                     accelerator, preconditioner));
    }
    if (spec_has_trait(&plan->preconditioner, NEEDS_HERMITIAN) && !symmetry.hermitian &&
        !symmetry.symmetric)
        TRY(note(notes, NOTE_WARNING, "the matrix is not symmetric, so %s runs in its LU form",
                 preconditioner));
    return OK;
}

Status plan_check(const Plan *plan, const Csr *a, const Properties *properties, Notes *notes)
{
    TRY(check_shape(plan, a));
    return check_symmetry(plan, properties->symmetry, notes);
}
