/* The row permutation that maximises the product of the diagonal is an assignment with the costs
 * -log |a_ij|. The exponentials of its duals are scales that make that diagonal 1 and nothing else
 * larger (Olschowka & Neumaier 1996). Their geometric means bound a symmetric matrix by 1 too, and
 * keep it symmetric (Duff & Pralet 2005). */
#include "transform/scale.h"
#include "transform/scale/assignment.h"
#include "transform/scale/ruiz.h"

/* The duals are not unique. Those near an equilibration are moderate, and are found sooner. */
enum { FIRST_SWEEPS = 6, ALL_SWEEPS = 20 };

/* Along a chain of entries the duals can add up until the scaled vectors overflow. */
static const double WIDEST_DUAL = 350;

/* Moves a constant from one set of duals to the other, so that the highest of each are equal. */
static void balance(Index n, double *row, double *column)
{
    double highest_row = -INFINITY, highest_column = -INFINITY;
    for (Index i = 0; i < n; i++) {
        highest_row = MAX(highest_row, row[i]);
        highest_column = MAX(highest_column, column[i]);
    }
    for (Index i = 0; i < n; i++) {
        row[i] -= (highest_row - highest_column) / 2;
        column[i] += (highest_row - highest_column) / 2;
    }
}

static Status match(Pool *pool, const Csr *a, Assignment best)
{
    double *cost;
    TRY(equilibrate(pool, a, FIRST_SWEEPS, best.row_dual, best.column_dual));
    for (Index j = 0; j < a->columns; j++)
        best.column_dual[j] = log(best.column_dual[j]);
    TRY(ALLOCATE(pool, cost, csr_entries(a)));
    for (Offset k = 0; k < csr_entries(a); k++)
        cost[k] = a->value[k] == 0 ? INFINITY : -log(scalar_abs(a->value[k]));
    TRY(assignment_solve(pool, a, cost, best));
    pool_release(cost);
    balance(a->rows, best.row_dual, best.column_dual);
    return OK;
}

/* Turns the duals into scales, in place. Gives whether they are usable. */
static bool exponentiate(Index n, double *row, double *column)
{
    bool moderate = true;
    for (Index i = 0; i < n; i++) {
        moderate &= fabs(row[i]) <= WIDEST_DUAL && fabs(column[i]) <= WIDEST_DUAL;
        const double row_scale = exp(row[i]);
        column[i] = exp(column[i]);
        row[i] = row_scale;
    }
    return moderate;
}

static bool is_identity(Index n, const Index *permutation)
{
    Index i = 0;
    while (i < n && permutation[i] == i)
        i++;
    return i == n;
}

static Status find(const ScaleInput *in, Mapping *mapping)
{
    const Index n = in->a->rows;
    if (n != in->a->columns)
        return fail(FAIL_METHOD, "matching needs a square matrix; try -s ruiz");
    Assignment best;
    TRY(ALLOCATE(in->pool, best.row_of, n));
    TRY(ALLOCATE(in->pool, best.row_dual, n));
    TRY(ALLOCATE(in->pool, best.column_dual, n));
    TRY(match(in->pool, in->a, best));

    const bool unmoved = is_identity(n, best.row_of);
    const bool symmetric =
        (in->symmetry.symmetric || in->symmetry.hermitian) && (in->needs_symmetry || unmoved);
    *mapping = (Mapping){.row_from = symmetric || unmoved ? NULL : best.row_of};
    if (spec_is(in->spec, "scale", "no"))
        return OK;
    double *row = best.row_dual, *column = symmetric ? row : best.column_dual;
    for (Index i = 0; symmetric && i < n; i++)
        row[i] = (row[i] + best.column_dual[i]) / 2;
    mapping->row_scale = row;
    mapping->column_scale = column;
    return exponentiate(n, row, column) ? OK
                                        : equilibrate(in->pool, in->a, ALL_SWEEPS, row, column);
}

static const Param params[] = {
    {"scale", PARAM_WORD, "yes", 0, 0, "yes|no", "no only permutes the rows"},
    {0},
};

const ScaleMethod PER_FIELD(scale_matching) = {
    {"matching", NULL, "permutes large entries to the diagonal and scales them to 1",
     KEEPS_SYMMETRY | ADAPTS_TO_SYMMETRY, params, false},
    find,
};
