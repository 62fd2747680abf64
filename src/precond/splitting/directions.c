#include "precond/splitting/directions.h"

#include "precond/lines/star.h"
#include "sparse/tridiagonal.h"

enum { SAMPLED_LINES = 64 };

typedef struct {
    const Csr *a;
    const Directions *directions;
} Job;

/* A cut link is taken to weigh as much as the same link of the next node inwards. */
static double cut_weight(const Job *job, const Star *star, Index i, int axis)
{
    const Index stride = grid_stride(job->directions->grid, axis);
    if (star->has_below[axis] == star->has_above[axis])
        return 0;
    return scalar_abs(csr_at(job->a, star->has_above[axis] ? i + stride : i - stride, i));
}

static void split_row(const Job *job, Index i)
{
    const Directions *d = job->directions;
    Star star = star_at(job->a, d->grid, i);
    double own[AXES], cut[AXES], all_cut = 0, spare = scalar_abs(star.centre);
    for (int t = 0; t < d->count; t++) {
        own[t] = scalar_abs(star.below[d->axis[t]]) + scalar_abs(star.above[d->axis[t]]);
        cut[t] = cut_weight(job, &star, i, d->axis[t]);
        spare -= own[t];
        all_cut += cut[t];
    }
    const double share = spare > 0 && all_cut > 0 ? fmin(spare / all_cut, 1) : 0;
    const Scalar sign = scalar_sign(star.centre);
    for (int t = 0; t < d->count; t++) {
        star.centre = sign * (own[t] + share * cut[t] + (spare - share * all_cut) / d->count);
        star_store(star, d->grid, i, &d->term[t]);
    }
}

static void split_piece(void *context, Piece piece)
{
    for (Index i = (Index)piece.begin; i < piece.end; i++)
        split_row(context, i);
}

Status directions_split(Pool *pool, const Csr *a, Grid grid, Directions *directions)
{
    *directions = (Directions){.grid = grid};
    for (int axis = 0; axis < AXES; axis++) {
        if (axis > 0 && grid_length(grid, axis) == 1)
            continue;
        directions->axis[directions->count] = axis;
        TRY(star_matrix(pool, grid, axis, &directions->term[directions->count++]));
    }
    parallel_for(a->rows, csr_grain(a), split_piece, &(Job){a, directions});
    return OK;
}

/* The symmetric tridiagonal matrix that is similar to line number `line` of a term. */
static void symmetrise_line(const Directions *d, int t, Offset line, double sign, double *diagonal,
                            double *beside)
{
    const Csr *term = &d->term[t];
    const Index length = grid_length(d->grid, d->axis[t]),
                stride = grid_stride(d->grid, d->axis[t]);
    const Index first = (Index)(line % stride + line / stride * stride * length);
    for (Index k = 0; k < length; k++) {
        const Index i = first + k * stride;
        diagonal[k] = sign * scalar_real(csr_at(term, i, i));
        if (k + 1 < length)
            beside[k] = sqrt(scalar_abs(csr_at(term, i, i + stride))) *
                        sqrt(scalar_abs(csr_at(term, i + stride, i)));
    }
}

/* The lower end is the mean over the terms, since one with insulated ends is singular. */
Status directions_spectrum(Pool *pool, const Directions *directions, double sign, double *lowest,
                           double *highest)
{
    *lowest = *highest = 0;
    for (int t = 0; t < directions->count; t++) {
        const Index length = grid_length(directions->grid, directions->axis[t]);
        const Offset lines = directions->term[t].rows / length, samples = MIN(lines, SAMPLED_LINES);
        double *diagonal, *beside, least = INFINITY;
        TRY(ALLOCATE(pool, diagonal, length));
        TRY(ALLOCATE(pool, beside, length));
        for (Offset s = 0; s < samples; s++) {
            symmetrise_line(directions, t, s * lines / samples, sign, diagonal, beside);
            const double top = tridiagonal_eigenvalue(length, diagonal, beside, length - 1);
            least = fmin(least, tridiagonal_eigenvalue(length, diagonal, beside, 0));
            *highest = fmax(*highest, top);
        }
        *lowest += least / directions->count;
    }
    const double h = grid_mesh_width(directions->grid);
    if (!(*lowest > sqrt(DBL_EPSILON) * h * h * *highest))
        *lowest = h * h * *highest;
    return OK;
}
