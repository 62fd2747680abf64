#include "precond/multilevel/survey.h"

#include "precond/multilevel/blocks.h"

enum { SAMPLES = 1024 };

static const double MOST = 0.7, BY_FAR_MOST = 0.9, NEARLY_ALL = 0.995; /* of the rows */
static const double SLIGHT = 0.02;                                     /* beside the diagonal */

/* A test of row i, with a bound or a count of its own. */
typedef bool RowTest(const Csr *a, Index i, double parameter);

static double share_of_rows(const Csr *a, RowTest *passes, double parameter)
{
    const Index samples = MIN(SAMPLES, a->rows);
    Index passed = 0;
    for (Index s = 0; s < samples; s++)
        passed += passes(a, sampled_row(a->rows, samples, s), parameter);
    return (double)passed / MAX(samples, 1);
}

static bool row_is_nearly_dominant(const Csr *a, Index i, double excess)
{
    double others = 0;
    for (Offset k = a->start[i]; k < a->start[i + 1]; k++)
        others += a->column[k] == i ? 0 : scalar_abs(a->value[k]);
    return others <= (1 + excess) * scalar_abs(csr_at(a, i, i));
}

/* |A - A'| against |A + A'|, off the diagonal. */
static bool row_is_nearly_symmetric(const Csr *a, Index i, double skew)
{
    double difference = 0, sum = 0;
    for (Offset k = a->start[i]; k < a->start[i + 1]; k++) {
        if (a->column[k] == i)
            continue;
        const Scalar mirror = csr_at(a, a->column[k], i);
        difference += scalar_abs(a->value[k] - mirror);
        sum += scalar_abs(a->value[k] + mirror);
    }
    return difference <= skew * sum;
}

/* Whether its other entries nearly all oppose the diagonal, and hardly outweigh it. */
static bool row_is_like_diffusion(const Csr *a, Index i, double share)
{
    const Scalar diagonal = csr_at(a, i, i), sign = scalar_conj(scalar_sign(diagonal));
    double alike = 0;
    for (Offset k = a->start[i]; k < a->start[i + 1]; k++)
        alike += a->column[k] == i ? 0 : fmax(0, scalar_real(sign * a->value[k]));
    return alike <= share * scalar_abs(diagonal) && row_is_nearly_dominant(a, i, share);
}

bool is_like_diffusion(const Csr *a)
{
    return share_of_rows(a, row_is_like_diffusion, SLIGHT) > BY_FAR_MOST;
}

/* Whether it annihilates a constant in each of so many interleaved components. */
static bool row_allows_translations(const Csr *a, Index i, double count)
{
    const int components = (int)count;
    Scalar sum[LARGEST_BLOCK] = {0};
    for (Offset k = a->start[i]; k < a->start[i + 1]; k++)
        sum[a->column[k] % components] += a->value[k];
    double rest = 0;
    for (int c = 0; c < components; c++)
        rest += scalar_abs(sum[c]);
    return rest <= SLIGHT * scalar_abs(csr_at(a, i, i));
}

/* The lines of a narrow grid look like nodes too, but diffusion has only one smooth field. The
 * pattern of a truss shows no nodes, but its values do. */
int count_components(const Csr *a)
{
    if (is_like_diffusion(a))
        return 1;
    const int block = blocks_detect(a);
    for (int size = LARGEST_BLOCK; block == 1 && size > 1; size--)
        if (a->rows % size == 0 && share_of_rows(a, row_allows_translations, size) > MOST)
            return size;
    return block;
}

bool is_nearly_dominant(const Csr *a)
{
    return share_of_rows(a, row_is_nearly_dominant, 0.3) > NEARLY_ALL;
}

bool is_nearly_symmetric(const Csr *a)
{
    return share_of_rows(a, row_is_nearly_symmetric, 0.5) > NEARLY_ALL;
}
