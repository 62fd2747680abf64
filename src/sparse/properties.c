#include "sparse/properties.h"

#include "base/team.h"

/* Assembly in another order, or printing with 15 digits, leaves differences of this size. */
static const double ROUNDING = 64 * DBL_EPSILON;

typedef struct {
    const Csr *a;
    Symmetry known;
    Properties partial[MAX_PIECES];
} Inspection;

static bool nearly_equal(const Csr *a, Index i, Index j, Scalar x, Scalar y)
{
    if (x == y)
        return true;
    const double difference = scalar_abs(x - y);
    return difference <= ROUNDING * scalar_abs(x) ||
           difference <= ROUNDING * fmin(scalar_abs(csr_at(a, i, i)), scalar_abs(csr_at(a, j, j)));
}

/* Which of the `open` symmetries these rows have. */
static Symmetry test_symmetry(const Csr *a, Piece rows, Symmetry open)
{
    for (Index i = (Index)rows.begin; i < rows.end && (open.symmetric || open.hermitian); i++) {
        for (Offset k = a->start[i]; k < a->start[i + 1]; k++) {
            const Index j = a->column[k];
            const Scalar mirror = csr_at(a, j, i);
            open.symmetric = open.symmetric && nearly_equal(a, i, j, a->value[k], mirror);
            open.hermitian =
                open.hermitian && nearly_equal(a, i, j, a->value[k], scalar_conj(mirror));
        }
    }
    return open;
}

static Index first_of(Index earlier, Index later)
{
    return earlier >= 0 ? earlier : later;
}

static void inspect_piece(void *context, Piece piece)
{
    Inspection *job = context;
    const Csr *a = job->a;
    Properties found = {.first_zero_diagonal = -1, .first_empty_row = -1};
    for (Index i = (Index)piece.begin; i < piece.end; i++) {
        Scalar diagonal = 0;
        double sum = 0, largest = 0;
        for (Offset k = a->start[i]; k < a->start[i + 1]; k++) {
            const double size = scalar_abs(a->value[k]);
            sum += size;
            largest = MAX(largest, size);
            diagonal = a->column[k] == i ? a->value[k] : diagonal;
        }
        if (diagonal == 0 && i < a->columns) {
            found.zero_diagonals++;
            found.first_zero_diagonal = first_of(found.first_zero_diagonal, i);
        }
        if (sum == 0)
            found.first_empty_row = first_of(found.first_empty_row, i);
        found.positive_diagonals += scalar_real(diagonal) > 0;
        found.negative_diagonals += scalar_real(diagonal) < 0;
        found.dominant_rows += sum > 0 && scalar_abs(diagonal) >= (0.5 - ROUNDING) * sum;
        found.largest_entry = MAX(found.largest_entry, largest);
        found.largest_row_sum = MAX(found.largest_row_sum, sum);
    }
    if (a->rows == a->columns)
        found.symmetry =
            test_symmetry(a, piece, (Symmetry){!job->known.symmetric, !job->known.hermitian});
    job->partial[piece.index] = found;
}

void PER_FIELD(inspect)(const Csr *a, Symmetry known, Properties *properties)
{
    if (a->field == FIELD_REAL)
        known.symmetric = known.hermitian = known.symmetric || known.hermitian;
    Inspection job;
    job.a = a;
    job.known = known;
    const Index grain = csr_grain(a);
    parallel_for(a->rows, grain, inspect_piece, &job);

    Properties all = {{true, true}, .first_zero_diagonal = -1, .first_empty_row = -1};
    for (int64_t p = 0; p < divide_up(a->rows, grain); p++) {
        const Properties *part = &job.partial[p];
        all.symmetry.symmetric &= known.symmetric || part->symmetry.symmetric;
        all.symmetry.hermitian &= known.hermitian || part->symmetry.hermitian;
        all.zero_diagonals += part->zero_diagonals;
        all.positive_diagonals += part->positive_diagonals;
        all.negative_diagonals += part->negative_diagonals;
        all.dominant_rows += part->dominant_rows;
        all.first_zero_diagonal = first_of(all.first_zero_diagonal, part->first_zero_diagonal);
        all.first_empty_row = first_of(all.first_empty_row, part->first_empty_row);
        all.largest_entry = MAX(all.largest_entry, part->largest_entry);
        all.largest_row_sum = MAX(all.largest_row_sum, part->largest_row_sum);
    }
    *properties = all;
}
