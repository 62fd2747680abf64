#include "solve/auto/post_mortem.h"

#include <stdio.h>
#include <string.h>

/* A floor this low comes from a sound iterate; a higher one may come from a spoilt one, so it takes
 * several plans to believe it. One this high means that x has no correct digit to speak of. */
static const double SOUND_FLOOR = 1e-10, SINGULAR_FLOOR = 1e-3;
enum { CONVINCING_FLOORS = 3 };

static double relative_target(const Controls *controls, const Result *result)
{
    return fmax(controls->tol, controls->atol / result->reference);
}

static bool is_at_floor(const Result *result)
{
    return result->relative_residual <= 10 * result->attainable;
}

static bool is_exact(const Plan *plan)
{
    const Spec *m = &plan->preconditioner;
    const bool keeps_all =
        spec_takes(m, "drop") && spec_number(m, "drop") == 0 && spec_number(m, "fill") >= 1e9;
    return spec_names(&plan->accelerator, "gmres") && (spec_names(m, "lu") || keeps_all);
}

int length_without_advice(const char *message)
{
    const char *advice = strstr(message, "; try");
    return advice ? (int)(advice - message) : (int)strlen(message);
}

void post_mortem_add(PostMortem *known, const Controls *controls, const Result *result)
{
    const Result *best = &known->best;
    if (result->x.value && (!best->x.value || result->x.value == best->x.value ||
                            result->relative_residual < best->relative_residual))
        known->best = *result;
    if (result->outcome == OUTCOME_SETUP_FAILED) {
        if (strstr(result->message, FOUND_SINGULAR))
            snprintf(known->singular, sizeof known->singular, "%s", result->message);
        return;
    }
    known->exact_failed |= is_exact(&result->plan);
    if (!is_at_floor(result) || result->relative_residual >= 1)
        return;
    /* A residual within a few times the target may yet be met by luck in the rounding. */
    const bool far = result->relative_residual > 4 * relative_target(controls, result);
    known->floors++;
    known->floor_is_final = (far && result->relative_residual <= SOUND_FLOOR) ||
                            known->floors >= CONVINCING_FLOORS + (far ? 0 : 2);
}

bool is_good_start(const Controls *controls, const Result *result)
{
    return result->relative_residual < 0.5 &&
           result->attainable <= fmax(relative_target(controls, result) / 10, 16 * DBL_EPSILON);
}

static void restore(const Result *best, Result *result)
{
    result->x = best->x;
    result->residual = best->residual;
    result->relative_residual = best->relative_residual;
    result->backward_error = best->backward_error;
    result->error = best->error;
    result->attainable = best->attainable;
}

void post_mortem_close(const PostMortem *known, const char *deficiency, int plans, Result *result)
{
    if (known->best.x.value)
        restore(&known->best, result);
    const Outcome outcome = result->outcome;
    if (result->unsolvable || outcome == OUTCOME_INTERRUPTED || outcome == OUTCOME_TIME_LIMIT)
        return;
    const double reached = result->relative_residual;
    const char *singular = deficiency ? deficiency : known->singular[0] ? known->singular : NULL;
    if (is_at_floor(result) && reached < SINGULAR_FLOOR && !(singular && reached > SOUND_FLOOR))
        result_end_stalled(result, 2 * reached, OUTCOME_STAGNATED, NULL);
    else if (outcome == OUTCOME_MAX_ITERATIONS)
        return;
    else if (singular)
        result_end(result, OUTCOME_STAGNATED,
                   "%s, and the system seems inconsistent: no plan got the relative residual below "
                   "%.1e; -a lsqr -p none gives least squares",
                   singular, reached);
    else if (known->floors > 0 || known->exact_failed)
        result_end(
            result, OUTCOME_STAGNATED,
            "the matrix is singular to working precision, and the system seems inconsistent: "
            "no plan got the relative residual below %.1e; -a lsqr -p none gives least squares",
            reached);
    else if (plans > 1)
        result_end(result, outcome, "none of %d plans converged; of the last: %s", plans,
                   result->message);
}
