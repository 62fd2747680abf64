#include "solve/auto/survey.h"

#include "base/random.h"
#include "precond/multilevel/blocks.h"
#include "sparse/graph.h"

enum { SAMPLES = 1024 };

/* One row from each of `count` equal stretches. A fixed stride could fall in step with a grid. */
static Index sample(Index rows, Index count, Index k)
{
    const Offset first = (Offset)rows * k / count, end = (Offset)rows * (k + 1) / count;
    return (Index)(first + (Offset)(random_bits(1, (uint64_t)k) % (uint64_t)(end - first)));
}

static void survey_row(const Csr *a, Index i, double share, Survey *s)
{
    const Scalar diagonal = csr_at(a, i, i), direction = scalar_conj(scalar_sign(diagonal));
    const double own = scalar_abs(diagonal);
    double rest = 0, opposed = 0, largest = 0;
    Index partner = i;
    for (Offset k = a->start[i]; k < a->start[i + 1]; k++) {
        const double size = a->column[k] == i ? 0 : scalar_abs(a->value[k]);
        rest += size;
        opposed -= size > 0 ? scalar_real(direction * a->value[k]) : 0;
        partner = size > largest ? a->column[k] : partner;
        largest = MAX(largest, size);
    }
    s->dominant += share * (rest < 0.8 * own);
    s->weighty += share * (rest < 4 * own);
    const bool outweighed = opposed > 1.002 * own;
    s->diffusive += share * (own > 0 && opposed >= 0.6 * rest && !outweighed);
    s->shifted += share * (outweighed && opposed < 3 * own);
    s->anchored += share * (100 * own > largest && csr_find(a, partner, i) >= 0);
    s->displaced += share * (largest > own && largest >= 0.45 * (rest + own));
    s->indefinite +=
        share * (largest > 1.001 * sqrt(own) * sqrt(scalar_abs(csr_at(a, partner, partner))));
}

void PER_FIELD(survey)(const Csr *a, const Properties *properties, Survey *survey)
{
    *survey =
        (Survey){a->rows, a->columns, csr_entries(a), a->field, *properties, true, .block = 1};
    if (a->rows != a->columns)
        return;
    const Index count = MIN(a->rows, SAMPLES);
    for (Index k = 0; k < count; k++)
        survey_row(a, sample(a->rows, count, k), 1.0 / count, survey);
    survey->local = graph_is_local(a);
    survey->block = blocks_detect(a);
}
