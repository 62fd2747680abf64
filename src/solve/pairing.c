/* Which methods go together, and with which matrices. */
#include "solve/plan.h"

static Status check_rectangle(const Plan *plan, const Csr *a)
{
    if (!spec_has_trait(&plan->accelerator, TAKES_RECTANGLE))
        return fail(FAIL_INPUT, "the matrix is %d x %d, not square; -a lsqr gives least squares",
                    a->rows, a->columns);
    if (spec_names(&plan->preconditioner, "none") && spec_names(&plan->order, "natural") &&
        spec_names(&plan->scale, "none") && !plan->reduce && !plan->then.method &&
        !plan->plus.method && !plan->inner.method)
        return OK;
    return fail(FAIL_USAGE,
                "preconditioners, orderings and scalings need a square matrix, and this one is "
                "%d x %d; use -a lsqr alone",
                a->rows, a->columns);
}

/* A definite matrix has a diagonal of one sign. */
static bool is_plainly_indefinite(const Csr *a, const Properties *seen)
{
    return seen->symmetry.hermitian && seen->first_empty_row < 0 &&
           MAX(seen->positive_diagonals, seen->negative_diagonals) < a->rows;
}

static const char *accelerator_for(Symmetry symmetry)
{
    return symmetry.hermitian ? "minres" : symmetry.symmetric ? "cocg" : "gmres";
}

/* The part of the plan that spoils the symmetry of A, or NULL. */
static const char *unsymmetric_part(const Plan *plan)
{
    const Spec *const parts[] = {&plan->preconditioner, &plan->plus, &plan->scale};
    for (size_t k = 0; k < COUNT_OF(parts); k++)
        if (parts[k]->method && !spec_has_trait(parts[k], KEEPS_SYMMETRY))
            return parts[k]->method->name;
    return plan->then.method ? "--then" : NULL;
}

static Status check_accelerator(const Spec *spec, const Plan *plan, const Csr *a,
                                const Properties *seen, Notes *notes)
{
    if (!spec_has_trait(spec, NEEDS_HERMITIAN | NEEDS_SYMMETRIC))
        return OK;
    const char *name = spec->method->name, *spoiler = unsymmetric_part(plan);
    const bool conjugates = spec_has_trait(spec, NEEDS_HERMITIAN);
    const bool has_some_symmetry = seen->symmetry.hermitian || seen->symmetry.symmetric;
    if (!(conjugates ? seen->symmetry.hermitian : seen->symmetry.symmetric))
        return note(notes, NOTE_WARNING, "%s needs a %s matrix, and this one is not; try -a %s%s",
                    name, conjugates && a->field == FIELD_COMPLEX ? "Hermitian" : "symmetric",
                    accelerator_for(seen->symmetry),
                    has_some_symmetry ? ""
                                      : ", or if the file holds one half, declare it symmetric");
    if (spec_has_trait(spec, NEEDS_DEFINITE) && is_plainly_indefinite(a, seen))
        TRY(note(notes, NOTE_WARNING,
                 "%s needs a definite matrix, and the diagonal shows that this one is not; "
                 "try -a minres",
                 name));
    if (!spoiler)
        return OK;
    return note(notes, NOTE_WARNING,
                "%s needs symmetric preconditioning, which %s does not give; try -a gmres, or "
                "-p ssor or -p ic alone",
                name, spoiler);
}

static Status check_preconditioner(const Spec *spec, const Csr *a, const Properties *seen,
                                   Notes *notes)
{
    if (spec_has_trait(spec, NEEDS_HERMITIAN) && !seen->symmetry.hermitian &&
        !seen->symmetry.symmetric)
        return note(
            notes, NOTE_WARNING,
            "%s is meant for a symmetric matrix, and this one is not; try -p ilu or -p ilut",
            spec->method->name);
    if (spec_has_trait(spec, NEEDS_DEFINITE) && is_plainly_indefinite(a, seen))
        return note(notes, NOTE_WARNING,
                    "%s is meant for a definite matrix, and the diagonal shows that this one is "
                    "not; try -p ildl",
                    spec->method->name);
    return OK;
}

static Status check_side(const Plan *plan, Notes *notes)
{
    const Spec *spec = &plan->accelerator;
    const bool is_other = plan->side == SIDE_LEFT || plan->side == SIDE_SPLIT;
    if (!is_other || spec_has_trait(spec, TAKES_SIDE))
        return OK;
    return note(notes, NOTE_WARNING, "--side changes nothing in %s; -a gmres has the choice",
                spec->method->name);
}

Status plan_check(const Plan *plan, const Csr *a, const Properties *properties, Notes *notes)
{
    if (a->rows != a->columns)
        return check_rectangle(plan, a);
    TRY(check_accelerator(&plan->accelerator, plan, a, properties, notes));
    TRY(check_accelerator(&plan->inner, plan, a, properties, notes));
    TRY(check_preconditioner(&plan->preconditioner, a, properties, notes));
    TRY(check_preconditioner(&plan->plus, a, properties, notes));
    TRY(check_preconditioner(&plan->then, a, properties, notes));
    return check_side(plan, notes);
}
