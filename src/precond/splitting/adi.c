/* Alternating directions. One step with the parameter rho has
 *
 *     M^-1 = 2 rho (V + rho I)^-1 (H + rho I)^-1                    (Peaceman & Rachford 1955)
 *     M^-1 = 2 rho^2 (W + rho I)^-1 (V + rho I)^-1 (H + rho I)^-1   (Douglas 1962)
 *
 * A cycle takes n steps, with rho = b (a / b)^((2 t - 1) / (2 n)) for spectra in [a, b]. The whole
 * cycle is one application, so M is a fixed map. */
#include "kernel/pair.h"
#include "precond/compose.h"
#include "precond/lines/star.h"
#include "precond/pattern/dkr.h"
#include "precond/splitting/directions.h"

typedef struct {
    int count;
    Operator solve[AXES];
    Scalar *between;
} Step;

static void apply_step(void *state, Application how, const Scalar *r, Scalar *z)
{
    const Step *step = state;
    for (int t = 0; t < step->count; t++) {
        const int left = step->count - 1 - t;
        Scalar *out = left % 2 == 0 ? z : step->between;
        operator_apply(step->solve[how & APPLY_ADJOINT ? left : t], how, r, out);
        r = out;
    }
}

typedef struct {
    const PrecondInput *in;
    Directions directions;
    const Schedule *schedule; /* of the whole stencil, so that all solves share one numbering */
    Scalar *between;
} Builder;

/* gain (term + rho I)^-1 */
static Status add_solve(const Builder *b, const Csr *term, double rho, double gain, Precond *m)
{
    Pool *scratch;
    Csr shifted;
    Scalar *pivot;
    TRY(pool_create(b->in->pool, &scratch));
    TRY(csr_select(scratch, term, term->rows, NULL, term->rows, NULL, &shifted));
    TRY(ALLOCATE(scratch, pivot, term->rows));
    for (Index i = 0; i < term->rows; i++)
        shifted.value[csr_find(&shifted, i, i)] += rho;
    if (dkr_pivots(&(Pivoting){.name = "adi", .a = &shifted}, b->schedule, NULL, pivot) != OK)
        return fail(FAIL_METHOD,
                    "adi: a grid line has a zero pivot with rho = %g; try a larger rho", fabs(rho));
    TRY(factored_setup(b->in, (Factors){&shifted, pivot, b->schedule, TRIANGLE_BOTH, gain}, m));
    pool_free(scratch);
    return OK;
}

static Status setup_step(const Builder *b, double rho, Precond *m)
{
    const int count = b->directions.count;
    Step *step;
    TRY(ALLOCATE(b->in->pool, step, 1));
    *step = (Step){count, .between = b->between};
    for (int t = 0; t < count; t++) {
        Precond solve = {.spec = m->spec};
        const double gain = t == 0 ? 2 * pow(rho, count - 1) : 1;
        TRY(add_solve(b, &b->directions.term[t], rho, gain, &solve));
        step->solve[t] = solve.inverse;
        m->entries += solve.entries;
    }
    m->inverse = (Operator){apply_step, step};
    m->numbering = b->schedule->numbering;
    return OK;
}

static Status lay_out_matrix(const PrecondInput *in, Precond *m, Operator *a)
{
    LayoutPair *pair;
    TRY(ALLOCATE_ZEROED(in->pool, pair, 1));
    TRY(pair_build(in->pool, in->a, m->numbering, in->adjoint, pair));
    m->a = pair->plain;
    *a = pair_operator(pair);
    return OK;
}

static Status find_interval(const Builder *b, Pool *scratch, double sign, const Spec *spec,
                            double *low, double *high)
{
    const double rho = spec_number(spec, "rho");
    *low = isnan(rho) ? spec_number(spec, "low") : rho;
    *high = isnan(rho) ? spec_number(spec, "high") : rho;
    if (!isnan(rho) &&
        (spec_integer(spec, "cycle") > 1 || spec_given(spec, "low") || spec_given(spec, "high")))
        return fail(FAIL_USAGE, "adi: give either one rho, or a cycle with its low and high");
    if (isnan(*low) || isnan(*high)) {
        double lowest, highest;
        TRY(directions_spectrum(scratch, &b->directions, sign, &lowest, &highest));
        *low = isnan(*low) ? lowest : *low;
        *high = isnan(*high) ? highest : *high;
    }
    if (!(*low > 0 && *high > 0 && isfinite(*high)))
        return fail(FAIL_METHOD,
                    "adi: this matrix suggests no parameter; give one, as in adi:rho=1");
    return OK;
}

static Status setup_cycle(const Builder *b, double sign, double low, double high, Precond *m)
{
    const int cycle = spec_integer(&m->spec, "cycle");
    Operator a = {0};
    for (int t = 0; t < cycle; t++) {
        const double rho = sign * high * pow(low / high, (t + 0.5) / cycle);
        Precond next = {.spec = m->spec};
        TRY(setup_step(b, rho, t == 0 ? m : &next));
        if (t == 1)
            TRY(lay_out_matrix(b->in, m, &a));
        if (t > 0)
            TRY(compose_product(b->in->pool, b->in->a->rows, a, m, &next));
    }
    return OK;
}

static Status setup_adi(const PrecondInput *in, Precond *m)
{
    const double sign = prevailing_sign(in->a);
    Builder b = {.in = in};
    Grid grid;
    Pool *scratch;
    Csr stencil;
    double low, high;
    TRY(star_grid(in, &m->spec, &grid));
    TRY(pool_create(in->pool, &scratch));
    TRY(star_matrix(scratch, grid, EVERY_AXIS, &stencil));
    TRY(schedule_build(in->pool, &stencil, &b.schedule));
    csr_release(&stencil);
    TRY(ALLOCATE(in->pool, b.between, in->a->rows));
    TRY(directions_split(scratch, in->a, grid, &b.directions));
    TRY(find_interval(&b, scratch, sign, &m->spec, &low, &high));
    TRY(setup_cycle(&b, sign, low, high, m));
    pool_free(scratch);
    if (!spec_is(&m->spec, "rho", "auto"))
        return OK;
    TRY(spec_set_number(&m->spec, "low", low));
    return spec_set_number(&m->spec, "high", high);
}

static const Param params[] = {
    {"rho", PARAM_REAL, "auto", DBL_MIN, INFINITY, "auto", "the parameter; auto is sqrt(low high)"},
    {"cycle", PARAM_INTEGER, "1", 1, 64, NULL, "steps, with parameters spread from high to low"},
    {"low", PARAM_REAL, "auto", DBL_MIN, INFINITY, "auto", "the least eigenvalue along an axis"},
    {"high", PARAM_REAL, "auto", DBL_MIN, INFINITY, "auto", "the greatest"},
    {0},
};

const PrecondMethod PER_FIELD(precond_adi) = {
    {"adi", NULL, "alternating directions, implicit", NEEDS_GRID | HAS_ADJOINT, params, true},
    setup_adi,
};
