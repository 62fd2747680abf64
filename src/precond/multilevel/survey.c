#include "precond/multilevel/survey.h"

enum { SAMPLES = 2048, SAMPLES_PER_OUTLIER = 256 };

static const double MOST_EXCESS = 0.3; /* of the other entries over the diagonal */
static const double MOST_SKEW = 0.5;   /* |A - A'| over |A + A'|, off the diagonal */

static bool holds_nearly_everywhere(const Csr *a, bool (*holds)(const Csr *a, Index i))
{
    const Index samples = MIN(SAMPLES, a->rows);
    Index outliers = 0;
    for (Index s = 0; s < samples; s++)
        outliers += !holds(a, sampled_row(a->rows, samples, s));
    return outliers <= samples / SAMPLES_PER_OUTLIER;
}

static bool row_is_nearly_dominant(const Csr *a, Index i)
{
    double others = 0;
    for (Offset k = a->start[i]; k < a->start[i + 1]; k++)
        others += a->column[k] == i ? 0 : scalar_abs(a->value[k]);
    return others <= (1 + MOST_EXCESS) * scalar_abs(csr_at(a, i, i));
}

static bool row_is_nearly_symmetric(const Csr *a, Index i)
{
    double difference = 0, sum = 0;
    for (Offset k = a->start[i]; k < a->start[i + 1]; k++) {
        if (a->column[k] == i)
            continue;
        const Scalar mirror = csr_at(a, a->column[k], i);
        difference += scalar_abs(a->value[k] - mirror);
        sum += scalar_abs(a->value[k] + mirror);
    }
    return difference <= MOST_SKEW * sum;
}

static bool row_is_like_diffusion(const Csr *a, Index i)
{
    const Scalar sign = scalar_conj(scalar_sign(csr_at(a, i, i)));
    bool opposed = true;
    for (Offset k = a->start[i]; k < a->start[i + 1]; k++)
        opposed &= a->column[k] == i || scalar_real(sign * a->value[k]) <= 0;
    return opposed;
}

bool is_like_diffusion(const Csr *a)
{
    return holds_nearly_everywhere(a, row_is_like_diffusion);
}

bool is_nearly_dominant(const Csr *a)
{
    return holds_nearly_everywhere(a, row_is_nearly_dominant);
}

bool is_nearly_symmetric(const Csr *a)
{
    return holds_nearly_everywhere(a, row_is_nearly_symmetric);
}
