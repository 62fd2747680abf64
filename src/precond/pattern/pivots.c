#include "precond/pattern/pivots.h"

#include "base/interrupt.h"

static const double FIRST_SHIFT = 1e-3, LAST_SHIFT = 1e15;

static const char *const fault_text[PIVOT_FAULTS] = {"is zero", "has the wrong sign", "overflows"};

double prevailing_sign(const Csr *a)
{
    enum { SAMPLES = 4096 };
    Index balance = 0;
    for (Offset i = 0; i < a->rows; i += a->rows / SAMPLES + 1) {
        const double diagonal = scalar_real(csr_at(a, (Index)i, (Index)i));
        balance += (diagonal > 0) - (diagonal < 0);
    }
    return balance < 0 ? -1 : 1;
}

Pivoting pivoting_for(const PrecondInput *in, const Spec *spec)
{
    const bool grow_shift = spec_is(spec, "shift", "auto");
    const bool definite = spec_has_trait(spec, NEEDS_HERMITIAN) ||
                          (spec_has_trait(spec, ADAPTS_TO_SYMMETRY) && in->needs_symmetry);
    return (Pivoting){
        .name = spec->method->name,
        .a = in->a,
        .shift = grow_shift || !spec_takes(spec, "shift") ? 0 : spec_number(spec, "shift"),
        .grow_shift = grow_shift,
        .sign = definite && in->symmetry.hermitian ? prevailing_sign(in->a) : 0,
    };
}

Scalar pivoting_shift_unit(const Pivoting *pivoting, Index i, Scalar diagonal)
{
    const Csr *a = pivoting->a;
    double size = scalar_abs(diagonal);
    for (Offset k = a->start[i]; diagonal == 0 && k < a->start[i + 1]; k++)
        size = fmax(size, scalar_abs(a->value[k]));
    return size * (pivoting->sign != 0 ? pivoting->sign : scalar_sign(diagonal));
}

void pivoting_record(Pivoting *pivoting, Index i, Scalar pivot)
{
    const int kind = !scalar_is_finite(pivot)                  ? PIVOT_OVERFLOWS
                     : pivoting->sign * scalar_real(pivot) < 0 ? PIVOT_HAS_WRONG_SIGN
                                                               : PIVOT_IS_ZERO;
    const Offset fault = (Offset)i * PIVOT_FAULTS + kind;
    Offset first = atomic_load_explicit(&pivoting->first_fault, memory_order_relaxed);
    while (fault < first && !atomic_compare_exchange_weak(&pivoting->first_fault, &first, fault))
        continue;
}

static bool succeeds(Pivoting *pivoting, void (*factorise)(void *context), void *context)
{
    pivoting->first_fault = INT64_MAX;
    factorise(context);
    return pivoting->first_fault == INT64_MAX;
}

Status factorise_with_shifts(Pivoting *pivoting, Notes *notes, void (*factorise)(void *context),
                             void *context)
{
    if (succeeds(pivoting, factorise, context))
        return OK;
    const char *name = pivoting->name, *fault = fault_text[pivoting->first_fault % PIVOT_FAULTS];
    const Index row = (Index)(pivoting->first_fault / PIVOT_FAULTS) + 1;
    if (!pivoting->grow_shift)
        return fail(FAIL_METHOD, "%s: the pivot in row %d %s; try a larger shift, or shift=auto",
                    name, row, fault);
    const double given = pivoting->shift;
    double shift = FIRST_SHIFT;
    while (shift < LAST_SHIFT && !interrupt_requested()) {
        pivoting->shift = given + shift;
        if (succeeds(pivoting, factorise, context))
            return note(notes, NOTE_WARNING,
                        "%s: the pivot in row %d %s, so the diagonal got a shift of %g", name, row,
                        fault, shift);
        shift *= 2;
    }
    return fail(FAIL_METHOD, "%s: the pivot in row %d %s, and no shift helps; try -s matching",
                name, (Index)(pivoting->first_fault / PIVOT_FAULTS) + 1,
                fault_text[pivoting->first_fault % PIVOT_FAULTS]);
}
