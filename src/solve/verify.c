#include "solve/verify.h"

#include "base/team.h"
#include "kernel/vector.h"

typedef struct {
    Csr a;
    const Scalar *b, *x;
    Scalar *r;
    long double squares[MAX_PIECES]; /* of |b| + |A| |x| */
} Residual;

static double cheap_abs(Scalar x)
{
    return fabs(scalar_real(x)) + fabs(scalar_imag(x));
}

static void residual_piece(void *context, Piece piece)
{
    Residual *job = context;
    const Csr a = job->a;
    long double squares = 0;
    for (Offset i = piece.begin; i < piece.end; i++) {
        const Scalar b = job->b ? job->b[i] : 0;
        Scalar sum = 0;
        double size = cheap_abs(b);
        for (Offset k = a.start[i]; k < a.start[i + 1]; k++) {
            const Scalar term = a.value[k] * job->x[a.column[k]];
            sum += term;
            size += cheap_abs(term);
        }
        job->r[i] = b - sum;
        squares += (long double)size * size;
    }
    job->squares[piece.index] = squares;
}

static void wide_residual_piece(void *context, Piece piece)
{
    const Residual *job = context;
    const Csr a = job->a;
    for (Offset i = piece.begin; i < piece.end; i++) {
        WideScalar sum = job->b[i];
        for (Offset k = a.start[i]; k < a.start[i + 1]; k++)
            sum -= (WideScalar)a.value[k] * job->x[a.column[k]];
        job->r[i] = (Scalar)sum;
    }
}

static double asked_norm(const Verifier *v, Index n, const Scalar *x)
{
    return v->controls->norm == NORM_MAX ? vector_max_norm(n, x) : vector_norm(n, x);
}

static void take_norms(const Verifier *v, const Scalar *r, Verdict *verdict)
{
    const double norm_2 = vector_norm(v->a->rows, r);
    const double norm = v->controls->norm == NORM_MAX ? vector_max_norm(v->a->rows, r) : norm_2;
    verdict->residual_2 = fmax(verdict->residual_2, norm_2);
    verdict->residual = fmax(verdict->residual, norm);
}

/* Where the rounding in b - A x is not negligible beside its norm, the residual is taken again in
 * extended precision, and the larger norm counts: then neither the truth nor a user's own check in
 * double precision can contradict a success. */
static void measure_residual(const Verifier *v, const Scalar *x, Scalar *r, Verdict *verdict)
{
    const Csr *a = v->a;
    Residual job = {*a, v->b, x, .r = r};
    const Index grain = csr_grain(a);
    parallel_for(a->rows, grain, residual_piece, &job);
    long double squares = 0;
    for (int64_t p = 0; p < divide_up(a->rows, grain); p++)
        squares += job.squares[p];
    verdict->rounding = (double)(sqrtl(squares) * DBL_EPSILON / 2);
    take_norms(v, r, verdict);
    if (verdict->rounding > 1e-3 * verdict->residual_2) {
        parallel_for(a->rows, grain, wide_residual_piece, &job);
        take_norms(v, r, verdict);
    }
}

void adjoint_product(const Verifier *verifier, bool of_moduli, const Scalar *r, Scalar *y)
{
    const Csr a = *verifier->a;
    const double scale = 1 / verifier->unit;
    vector_zero(a.columns, y);
    for (Index i = 0; i < a.rows; i++) {
        for (Offset k = a.start[i]; k < a.start[i + 1]; k++) {
            const Scalar term = scalar_conj(scale * a.value[k]) * r[i];
            y[a.column[k]] += of_moduli ? scalar_abs(term) : term;
        }
    }
}

/* sqrt |e^H A e|, or in least squares |A e|. Overwrites e. */
static double energy_norm(const Csr *a, Scalar *e, double largest, Scalar *product)
{
    if (largest == 0 || !isfinite(largest))
        return largest;
    for (Index i = 0; i < a->columns; i++)
        e[i] /= largest;
    parallel_for(a->rows, csr_grain(a), residual_piece, &(Residual){*a, .x = e, .r = product});
    if (a->rows != a->columns)
        return largest * vector_norm(a->rows, product);
    return largest * sqrt(scalar_abs(vector_dot(a->rows, e, product)));
}

static void measure_error(const Verifier *v, const Scalar *x, Verdict *verdict)
{
    const Index n = v->a->columns;
    Scalar *e = v->work;
    if (x)
        vector_add_scaled(n, -1, v->exact, x, e);
    else
        vector_copy(n, v->exact, e);
    verdict->error = vector_max_norm(n, e);
    if (v->controls->norm == NORM_ENERGY)
        verdict->tested = energy_norm(v->a, e, verdict->error, v->work + n);
    else if (v->controls->stop == STOP_ON_ERROR)
        verdict->tested = asked_norm(v, n, e);
}

Verdict verify(const Verifier *verifier, const Scalar *x, Scalar *r)
{
    Verdict verdict = {.error = NAN};
    if (x) {
        measure_residual(verifier, x, r, &verdict);
    } else {
        vector_copy(verifier->a->rows, verifier->b, r);
        take_norms(verifier, r, &verdict);
    }
    verdict.judged = verdict.residual;
    if (is_least_squares(verifier)) {
        adjoint_product(verifier, false, r, verifier->work);
        verdict.judged = asked_norm(verifier, verifier->a->columns, verifier->work);
    }
    verdict.tested = verdict.judged;
    if (verifier->exact)
        measure_error(verifier, x, &verdict);
    /* An empty column hides its unknown from the residual. */
    if (!isfinite(verdict.residual_2) || (x && !isfinite(vector_norm(verifier->a->columns, x))))
        verdict.tested = INFINITY;
    return verdict;
}
