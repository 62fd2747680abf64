/* A vector y with A^H y = 0 and y^H b != 0 proves that A x = b has no solution. Three candidates
 * cover what users meet: an empty row, the ones of a pure Neumann problem, and the residual. */
#include "solve/run.h"

static bool is_empty_row(const Csr *a, Index i)
{
    for (Offset k = a->start[i]; k < a->start[i + 1]; k++)
        if (a->value[k] != 0)
            return false;
    return true;
}

static Index impossible_row(const Verifier *v, double allowed)
{
    for (Index i = 0; i < v->a->rows; i++)
        if (scalar_abs(v->b[i]) > allowed && is_empty_row(v->a, i))
            return i;
    return -1;
}

/* Whether each entry of A^H y is no more than this share of the terms that make it up. */
static bool is_left_null(const Verifier *v, const Scalar *y, double share, Scalar *work)
{
    const Index n = v->a->columns;
    adjoint_product(v, false, y, work);
    adjoint_product(v, true, y, work + n);
    for (Index j = 0; j < n; j++)
        if (!(scalar_abs(work[j]) <= share * scalar_real(work[n + j])))
            return false;
    return true;
}

static void name_cause(const Run *run, Scalar *ones, Scalar *work)
{
    const Verifier *v = &run->verifier;
    Result *result = run->result;
    const Index n = v->a->rows, row = impossible_row(v, result->target);
    const double mean = scalar_abs(vector_dot(n, ones, v->b)) / n;
    const double least = v->controls->norm == NORM_MAX ? mean : mean * sqrt(n); /* of |r| */
    const double size_of_x = result->reference / v->unit; /* about the least possible */
    if (size_of_x > DBL_MAX || size_of_x < DBL_MIN) {
        result->unsolvable = size_of_x > DBL_MAX || size_of_x == 0;
        result_end(result, result->outcome,
                   "the solution %sflows double precision; give A or b in other units",
                   size_of_x > DBL_MAX ? "over" : "under");
    } else if (row >= 0) {
        result->unsolvable = true;
        result_end(result, result->outcome,
                   "the matrix is singular and there is no solution: row %d is empty, and b is not "
                   "zero there",
                   row + 1);
    } else if (least > fmax(result->target, 64 * DBL_EPSILON * result->reference) &&
               is_left_null(v, ones, 64 * DBL_EPSILON, work)) {
        result->unsolvable = true;
        result_end(result, result->outcome,
                   "the matrix is singular and there is no solution: its columns sum to zero, and "
                   "b does not; subtract the mean from b, or -a lsqr gives least squares");
    } else if (run->saw_null_vector || (run->verdict.residual_2 > 10 * run->verdict.rounding &&
                                        is_left_null(v, run->r, 1e-10, work))) {
        result_end(result, result->outcome,
                   "%s. The matrix is singular or nearly so, and b may lie outside its range",
                   result->message);
    }
}

Status run_diagnose(const Run *run)
{
    const Verifier *v = &run->verifier;
    const Outcome outcome = run->result->outcome;
    if (outcome == OUTCOME_INTERRUPTED || is_least_squares(v) || tests_error(v->controls))
        return OK;
    const Index n = v->a->rows;
    Scalar *ones;
    TRY(ALLOCATE(run->pool, ones, 3 * (Offset)n));
    for (Index i = 0; i < n; i++)
        ones[i] = 1;
    name_cause(run, ones, ones + n);
    return OK;
}
