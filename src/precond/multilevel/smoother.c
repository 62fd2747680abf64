#include "precond/multilevel/smoother.h"

#include "kernel/vector.h"
#include "precond/multilevel/survey.h"
#include "precond/multilevel/weights.h"

#include <string.h>

typedef struct SmootherKind {
    /* `applied` is A, or A^H for the adjoint. */
    Status (*build)(const SmootherInput *input, const Csr *applied, Smoother *s);
    void (*before)(const Smoother *s, const Scalar *b, Scalar *x, bool from_zero);
    void (*after)(const Smoother *s, const Scalar *b, Scalar *x);
    bool alternates; /* between x and `spare`, so `after` starts in `spare` if sweeps is odd */
} SmootherKind;

static bool is_named(const Smoother *s, const char *name)
{
    return strcmp(s->name, name) == 0;
}

/* The finest level needs A exactly in any case. A copy in floats pays unless that is small already,
 * because its values repeat. */
static Status lay_out_whole(const SmootherInput *input, const Csr *applied, Smoother *s)
{
    Pool *pool = input->in.pool;
    const Precision precision = precision_of(input->spec);
    if (input->finest) {
        TRY(layout_build(pool, applied, s->numbering, s->numbering, PRECISION_DOUBLE, &s->exact));
        s->a = s->exact;
        if (precision == PRECISION_DOUBLE ||
            layout_bytes(s->a) < layout_entries(s->a) * (Offset)sizeof(Scalar))
            return OK;
    }
    return layout_build(pool, applied, s->numbering, s->numbering, precision, &s->a);
}

/* Gauss-Seidel, with A = L + D + U: forward before the correction and backward after it. */

static Status build_gauss_seidel(const SmootherInput *input, const Csr *applied, Smoother *s)
{
    const Schedule *schedule;
    TRY(schedule_build(input->in.pool, input->in.a, &schedule));
    s->numbering = schedule->numbering;
    for (Index i = 0; input->in.adjoint && i < s->n; i++)
        s->spare[i] = scalar_conj(input->diagonal[i]);
    return triangular_build(input->in.pool, applied, input->in.adjoint ? s->spare : input->diagonal,
                            schedule, TRIANGLE_BOTH, precision_of(input->spec), &s->triangles);
}

/* After (D + L) x = t the residual is (b - t) - U x: half a product. */
static void gauss_seidel_before(const Smoother *s, const Scalar *b, Scalar *x, bool from_zero)
{
    const Triangular *k = &s->triangles;
    if (from_zero)
        triangular_forward(k, b, x);
    for (int sweep = from_zero; sweep < s->sweeps; sweep++) {
        layout_residual(k->upper, x, b, s->spare);
        triangular_forward(k, s->spare, x);
    }
    const bool t_is_b = from_zero && s->sweeps == 1;
    if (!t_is_b)
        vector_add_scaled(s->n, -1, s->spare, b, s->spare);
    layout_residual(k->upper, x, t_is_b ? NULL : s->spare, s->spare);
}

/* Leaves (D + U) x in `spare`. */
static void gauss_seidel_after(const Smoother *s, const Scalar *b, Scalar *x)
{
    for (int sweep = 0; sweep < s->sweeps; sweep++) {
        layout_residual(s->triangles.lower, x, b, s->spare);
        triangular_backward(&s->triangles, s->spare, x);
    }
}

/* Jacobi and Chebyshev: sweep k is x += step_k W (b - A x). */

/* The reciprocal roots of the Chebyshev polynomial on [lowest, 1], small and large in turn. The
 * interval reaches lower as the degree grows, which keeps the damping on it about the same. */
static double chebyshev_step(int degree, int sweep)
{
    const double lowest = 0.5 / (1 + degree);
    const int root = sweep % 2 ? degree - 1 - sweep / 2 : sweep / 2;
    return 2 / (1 + lowest + (1 - lowest) * cos(M_PI * (root + 0.5) / degree));
}

static Status build_polynomial(const SmootherInput *input, const Csr *applied, Smoother *s)
{
    const bool jacobi = is_named(s, "jacobi");
    const bool damped = jacobi && !spec_is(input->spec, "omega", "auto");
    TRY(jacobi_weights(input->in.pool, input->in.a, input->diagonal, &s->weight[0]));
    Scalar *w = s->weight[0];
    for (Index i = 0; damped && i < s->n; i++)
        w[i] = 1 / input->diagonal[i];
    for (Index i = 0; input->in.adjoint && i < s->n; i++)
        w[i] = scalar_conj(w[i]);
    for (int sweep = s->sweeps - 1; sweep >= 0; sweep--) {
        const double step = damped   ? spec_number(input->spec, "omega")
                            : jacobi ? chebyshev_step(1, 0)
                                     : chebyshev_step(s->sweeps, sweep);
        if (sweep > 0)
            TRY(ALLOCATE(input->in.pool, s->weight[sweep], s->n));
        vector_scale(s->n, step, w, s->weight[sweep]);
    }
    return lay_out_whole(input, applied, s);
}

/* Where the iterate lies when so many sweeps are left. */
static Scalar *alternate(const Smoother *s, Scalar *x, int sweeps_left)
{
    return sweeps_left % 2 ? s->spare : x;
}

static void sweep_polynomial(const Smoother *s, const Scalar *b, Scalar *x, int first)
{
    for (int sweep = first; sweep < s->sweeps; sweep++) {
        const Scalar *from = alternate(s, x, s->sweeps - sweep);
        Scalar *to = alternate(s, x, s->sweeps - sweep - 1);
        layout_pass(s->a,
                    (Pass){from, to, .subtract = true, .rhs = b, s->weight[sweep], .keep = from});
    }
}

static void polynomial_before(const Smoother *s, const Scalar *b, Scalar *x, bool from_zero)
{
    if (from_zero)
        vector_multiply(s->n, s->weight[0], b, alternate(s, x, s->sweeps - 1));
    else if (s->sweeps % 2)
        vector_copy(s->n, x, s->spare);
    sweep_polynomial(s, b, x, from_zero);
    layout_residual(s->a, x, b, s->spare);
}

static void polynomial_after(const Smoother *s, const Scalar *b, Scalar *x)
{
    sweep_polynomial(s, b, x, 0);
}

/* A preconditioner M by its name: x += M^-1 (b - A x). */

static Status build_named(const SmootherInput *input, const Csr *applied, Smoother *s)
{
    const bool definite = input->in.needs_symmetry && input->in.symmetry.hermitian;
    Spec spec;
    Precond m;
    TRY(spec_parse(&precond_catalogue, definite && is_named(s, "ilu") ? "ic" : s->name, &spec));
    TRY(spec_set(&spec, "precision", "%s", spec_text(input->spec, "precision")));
    TRY(precond_setup(&spec, &input->in, &m));
    s->inverse = m.inverse;
    s->how = input->in.adjoint ? APPLY_ADJOINT : APPLY_WHOLE;
    s->numbering = m.numbering;
    s->entries = m.entries;
    TRY(ALLOCATE(input->in.pool, s->correction, s->n));
    return lay_out_whole(input, applied, s);
}

static void sweep_named(const Smoother *s, const Scalar *b, Scalar *x, int first)
{
    for (int sweep = first; sweep < s->sweeps; sweep++) {
        layout_residual(s->a, x, b, s->spare);
        operator_apply(s->inverse, s->how, s->spare, s->correction);
        vector_axpy(s->n, 1, s->correction, x);
    }
}

static void named_before(const Smoother *s, const Scalar *b, Scalar *x, bool from_zero)
{
    if (from_zero)
        operator_apply(s->inverse, s->how, b, x);
    sweep_named(s, b, x, from_zero);
    layout_residual(s->a, x, b, s->spare);
}

static void named_after(const Smoother *s, const Scalar *b, Scalar *x)
{
    sweep_named(s, b, x, 0);
}

static const SmootherKind *kind_of(const char *name)
{
    static const SmootherKind gauss_seidel = {build_gauss_seidel, gauss_seidel_before,
                                              gauss_seidel_after, false};
    static const SmootherKind polynomial = {build_polynomial, polynomial_before, polynomial_after,
                                            true};
    static const SmootherKind named = {build_named, named_before, named_after, false};
    if (strcmp(name, "gs") == 0)
        return &gauss_seidel;
    return strcmp(name, "jacobi") == 0 || strcmp(name, "chebyshev") == 0 ? &polynomial : &named;
}

/* Gauss-Seidel converges on any Hermitian definite matrix, but on a large one its schedule costs
 * more than it saves. Without symmetry it needs a dominant diagonal, which convection takes from
 * the coarse levels first. */
static const char *choose_smoother(const SmootherInput *input)
{
    if (!spec_is(input->spec, "smoother", "auto"))
        return spec_text(input->spec, "smoother");
    if (!spec_is(input->spec, "omega", "auto"))
        return "jacobi";
    const Csr *a = input->in.a;
    if (!input->in.symmetry.hermitian)
        return is_nearly_dominant(a) ? "gs" : "ilu";
    if (!input->large)
        return "gs";
    /* For diffusion one step on the finest level is enough: a second costs more than it saves. */
    return input->finest && is_like_diffusion(a) ? "jacobi" : "chebyshev";
}

Status smoother_build(const SmootherInput *input, Smoother *s)
{
    const PrecondInput *in = &input->in;
    const char *name = choose_smoother(input);
    *s =
        (Smoother){kind_of(name), name, in->a->rows, .sweeps = spec_integer(input->spec, "sweeps")};
    if (s->sweeps == 0)
        s->sweeps = is_named(s, "chebyshev") ? 2 : 1;
    TRY(ALLOCATE(in->pool, s->spare, s->n));
    Csr adjoint = {0};
    if (in->adjoint)
        TRY(csr_transpose(in->pool, in->a, true, &adjoint));
    TRY(s->kind->build(input, in->adjoint ? &adjoint : in->a, s));
    csr_release(&adjoint);
    return OK;
}

const Scalar *smoother_before(const Smoother *s, const Scalar *b, Scalar *x, bool from_zero)
{
    s->kind->before(s, b, x, from_zero);
    return s->spare;
}

void smoother_after(const Smoother *s, const Layout *p, const Scalar *e, const Scalar *b, Scalar *x)
{
    Scalar *first = s->kind->alternates ? alternate(s, x, s->sweeps) : x;
    if (p)
        layout_pass(p, (Pass){.x = e, .out = first, .keep = x});
    else if (first != x)
        vector_copy(s->n, x, first);
    s->kind->after(s, b, x);
}

void smoother_multiply(const Smoother *s, const Scalar *x, Scalar *y)
{
    if (s->a)
        layout_multiply(s->a, x, y);
    else
        layout_pass(s->triangles.lower, (Pass){.x = x, .out = y, .keep = s->spare});
}
