#include "sparse/grid.h"

#include "base/team.h"

#include <stdlib.h>

/* A stencil of 27 points has 13 distances |i - j| besides 0. Each suggests three strides. */
enum { MAX_DISTANCES = 13, MAX_STRIDES = 3 * MAX_DISTANCES + 1, FAR = AXES + 1 };

static bool is_stored_zero(const Csr *a, Offset k)
{
    const double *value = a->value;
    if (!value)
        return false;
    return a->field == FIELD_REAL ? value[k] == 0 : value[2 * k] == 0 && value[2 * k + 1] == 0;
}

/* The steps from node (x, y) of a plane to the unknown `distance` further on, or FAR if there is
 * more than one along an axis. */
static int steps_to(Grid grid, Offset x, Offset y, Offset distance)
{
    const Offset plane = (Offset)grid.nx * grid.ny;
    Offset to = x + y * grid.nx + distance;
    const int dz = (to >= plane) - (to < 0);
    to -= dz * plane;
    if (to < 0 || to >= plane)
        return FAR;
    to -= y * grid.nx;
    const int dy = (to >= grid.nx) - (to < 0);
    to -= (Offset)dy * grid.nx;
    if (to < 0 || to >= grid.nx || to < x - 1 || to > x + 1)
        return FAR;
    return (to != x) + abs(dy) + abs(dz);
}

typedef struct {
    const Csr *a;
    Grid grid;
    int most_steps;
    _Atomic Offset steps;  /* beyond the first, summed over the nonzeros */
    _Atomic Offset misfit; /* the position of the first, or INT64_MAX */
} Survey;

static void record_misfit(Survey *survey, Offset k)
{
    Offset first = survey->misfit;
    while (k < first && !atomic_compare_exchange_weak(&survey->misfit, &first, k))
        continue;
}

static void survey_piece(void *context, Piece piece)
{
    Survey *survey = context;
    const Csr a = *survey->a;
    const Grid grid = survey->grid;
    if (survey->misfit < a.start[piece.begin])
        return;
    Index x = grid_coordinate(grid, 0, (Index)piece.begin);
    Index y = grid_coordinate(grid, 1, (Index)piece.begin);
    Offset total = 0;
    for (Offset i = piece.begin; i < piece.end; i++) {
        for (Offset k = a.start[i]; k < a.start[i + 1]; k++) {
            const int steps = steps_to(grid, x, y, a.column[k] - i);
            if (steps > 1 && is_stored_zero(&a, k))
                continue;
            if (steps > survey->most_steps) {
                record_misfit(survey, k);
                return;
            }
            total += MAX(steps - 1, 0);
        }
        if (++x == grid.nx) {
            x = 0;
            y = y + 1 == grid.ny ? 0 : y + 1;
        }
    }
    survey->steps += total;
}

static bool run_survey(Survey *survey)
{
    survey->misfit = INT64_MAX;
    parallel_for(survey->a->rows, csr_grain(survey->a), survey_piece, survey);
    return survey->misfit == INT64_MAX;
}

bool grid_fits(const Csr *a, Grid grid, Stencil stencil, Index *row, Index *column)
{
    Survey survey = {a, grid, .most_steps = stencil == STENCIL_STAR ? 1 : AXES};
    if (run_survey(&survey))
        return true;
    *column = a->column[survey.misfit];
    for (*row = 0; a->start[*row + 1] <= survey.misfit;)
        ++*row;
    return false;
}

typedef struct {
    Index item[MAX_STRIDES];
    int count;
} Set;

static void set_add(Set *set, Index item)
{
    for (int k = 0; k < set->count; k++)
        if (set->item[k] == item)
            return;
    set->item[set->count++] = item;
}

/* Most entries have the distance of the one in the same place of the row before. */
static bool find_distances(const Csr *a, Set *distances)
{
    Index known[2 * MAX_DISTANCES + 2] = {0};
    *distances = (Set){0};
    for (Index i = 0; i < a->rows; i++) {
        for (Offset k = a->start[i]; k < a->start[i + 1]; k++) {
            const Index distance = abs(a->column[k] - i);
            const Offset place = MIN(k - a->start[i], (Offset)COUNT_OF(known) - 1);
            if (distance == known[place] || distance == 0 || is_stored_zero(a, k))
                continue;
            known[place] = distance;
            set_add(distances, distance);
            if (distances->count > MAX_DISTANCES)
                return false;
        }
    }
    return true;
}

/* What may be the stride of the axis after the one of this stride: n itself, or a multiple of the
 * stride that divides n and is near a distance. */
static Set next_strides(const Set *distances, Index n, Index stride)
{
    Set strides = {{n}, 1};
    for (int d = 0; d < distances->count; d++) {
        const Offset nearest = ((Offset)distances->item[d] + stride / 2) / stride;
        for (Offset length = MAX(2, nearest - 1); length <= nearest + 1; length++)
            if (n % (length * stride) == 0)
                set_add(&strides, (Index)(length * stride));
    }
    return strides;
}

static bool has_longer_lines(Grid grid, Grid other)
{
    return grid.nx != other.nx ? grid.nx > other.nx : grid.ny > other.ny;
}

Grid grid_detect(const Csr *a)
{
    const Index n = a->rows;
    Set distances;
    Grid best = {0};
    if (n != a->columns || n == 0 || !find_distances(a, &distances))
        return best;
    Offset fewest = INT64_MAX;
    const Set lines = next_strides(&distances, n, 1);
    for (int l = 0; l < lines.count; l++) {
        const Index line = lines.item[l];
        const Set planes = next_strides(&distances, n, line);
        for (int p = 0; p < planes.count; p++) {
            const Grid grid = {line, planes.item[p] / line, n / planes.item[p]};
            Survey survey = {a, grid, .most_steps = AXES};
            if (!run_survey(&survey) || survey.steps > fewest)
                continue;
            if (survey.steps < fewest || has_longer_lines(grid, best))
                best = grid;
            fewest = survey.steps;
        }
    }
    return best;
}
