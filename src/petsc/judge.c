#include "petsc/judge.h"

#include "kernel/vector.h"

static Status find_ghosts(Pool *pool, Judge *judge)
{
    Mat inside, outside;
    const PetscInt *columns;
    PetscInt count;
    IS wanted;
    TRY_PETSC(MatMPIAIJGetSeqAIJ(judge->system->a, &inside, &outside, &columns));
    TRY_PETSC(view_rows(inside, &judge->inside));
    TRY_PETSC(view_rows(outside, &judge->outside));
    TRY_PETSC(MatGetLocalSize(outside, NULL, &count));
    TRY_PETSC(ISCreateGeneral(PETSC_COMM_SELF, count, columns, PETSC_USE_POINTER, &wanted));
    TRY(pool_keep_object(pool, wanted));
    TRY_PETSC(VecCreateSeq(PETSC_COMM_SELF, count, &judge->ghosts));
    TRY(pool_keep_object(pool, judge->ghosts));
    TRY(pool_wrap_vector(pool, judge->system->rows, NULL, &judge->own));
    TRY_PETSC(VecScatterCreate(judge->own, wanted, judge->ghosts, NULL, &judge->to_ghosts));
    return pool_keep_object(pool, judge->to_ghosts);
}

Status judge_begin(Pool *pool, const Distributed *system, const Job *job, Judge *judge)
{
    *judge = (Judge){system, dense_column(&system->b, job->column),
                     dense_column(&system->exact, job->column), .controls = &job->controls};
    if (judge->exact)
        TRY(ranks_agree(ALLOCATE(pool, judge->work, 2 * (Offset)system->rows)));
    if (ranks_count() > 1)
        return find_ghosts(pool, judge);
    TRY_PETSC(view_rows(system->a, &judge->inside));
    return OK;
}

static PetscErrorCode fetch_ghosts(const Judge *judge, const double *x, const double **ghosts)
{
    *ghosts = NULL;
    if (!judge->to_ghosts)
        return 0;
    PetscCall(VecPlaceArray(judge->own, x));
    PetscCall(VecScatterBegin(judge->to_ghosts, judge->own, judge->ghosts, INSERT_VALUES,
                              SCATTER_FORWARD));
    PetscCall(
        VecScatterEnd(judge->to_ghosts, judge->own, judge->ghosts, INSERT_VALUES, SCATTER_FORWARD));
    PetscCall(VecResetArray(judge->own));
    const double *values;
    PetscCall(VecGetArrayRead(judge->ghosts, &values));
    *ghosts = values;
    return VecRestoreArrayRead(judge->ghosts, &values);
}

static void add_row(const RowsView *a, Index i, const double *x, double *sum, double *size)
{
    if (i >= a->rows || !x)
        return;
    for (PetscInt k = a->start[i]; k < a->start[i + 1]; k++) {
        const double term = a->value[k] * x[a->column[k]];
        *sum += term;
        *size += fabs(term);
    }
}

static long double wide_row(const RowsView *a, Index i, const double *x)
{
    long double sum = 0;
    if (i < a->rows && x)
        for (PetscInt k = a->start[i]; k < a->start[i + 1]; k++)
            sum += (long double)a->value[k] * x[a->column[k]];
    return sum;
}

/* r = b - A x, where a NULL b is 0. Gives this rank's 2-norm of |b| + |A| |x|. */
static double subtract_product(const Judge *judge, const double *b, const double *x,
                               const double *ghosts, double *r)
{
    const double unit = judge->system->unit;
    long double squares = 0;
    for (Index i = 0; i < judge->system->rows; i++) {
        double sum = 0, size = 0;
        add_row(&judge->inside, i, x, &sum, &size);
        add_row(&judge->outside, i, ghosts, &sum, &size);
        r[i] = (b ? b[i] : 0) - unit * sum;
        size = (b ? fabs(b[i]) : 0) + unit * size;
        squares += (long double)size * size;
    }
    return (double)sqrtl(squares);
}

static void take_norms(const Judge *judge, const double *r, Verdict *verdict)
{
    const Index rows = judge->system->rows;
    const double norm_2 = ranks_hypot(vector_norm(rows, r));
    const bool by_max = judge->controls->norm == NORM_MAX && isfinite(norm_2);
    verdict->residual_2 = fmax(verdict->residual_2, norm_2);
    verdict->residual =
        fmax(verdict->residual, by_max ? ranks_max(vector_max_norm(rows, r)) : norm_2);
}

double judge_error(const Judge *judge, const double *x)
{
    vector_add_scaled(judge->system->rows, -1, judge->exact, x, judge->work);
    return ranks_max(vector_max_norm(judge->system->rows, judge->work));
}

/* sqrt |e' A e|, for the e that judge_error has left. */
static Status energy_norm(const Judge *judge, double largest, double *norm)
{
    const Index rows = judge->system->rows;
    double *e = judge->work, *product = e + rows;
    const double *ghosts;
    *norm = largest;
    if (largest == 0 || !isfinite(largest))
        return OK;
    for (Index i = 0; i < rows; i++)
        e[i] /= largest;
    TRY_PETSC(fetch_ghosts(judge, e, &ghosts));
    subtract_product(judge, NULL, e, ghosts, product);
    double energy = vector_dot(rows, e, product);
    MPI_Allreduce(MPI_IN_PLACE, &energy, 1, MPI_DOUBLE, MPI_SUM, ranks_world());
    *norm = largest * sqrt(fabs(energy));
    return OK;
}

static Status measure_error(const Judge *judge, const double *x, Verdict *verdict)
{
    verdict->error = judge_error(judge, x);
    if (judge->controls->norm == NORM_ENERGY)
        return energy_norm(judge, verdict->error, &verdict->tested);
    if (judge->controls->stop == STOP_ON_ERROR)
        verdict->tested = judge->controls->norm == NORM_MAX
                              ? verdict->error
                              : ranks_hypot(vector_norm(judge->system->rows, judge->work));
    return OK;
}

/* Where rounding is not negligible beside the residual, that is taken again in extended precision,
 * and the larger norm counts. */
Status judge_iterate(const Judge *judge, const double *x, double *r, Verdict *verdict)
{
    const Index rows = judge->system->rows;
    const double *ghosts;
    TRY_PETSC(fetch_ghosts(judge, x, &ghosts));
    const double size = ranks_hypot(subtract_product(judge, judge->b, x, ghosts, r));
    *verdict = (Verdict){.error = NAN, .rounding = size * DBL_EPSILON / 2};
    take_norms(judge, r, verdict);
    if (verdict->rounding > 1e-3 * verdict->residual_2) {
        for (Index i = 0; i < rows; i++) {
            const long double product =
                wide_row(&judge->inside, i, x) + wide_row(&judge->outside, i, ghosts);
            r[i] = (double)(judge->b[i] - judge->system->unit * product);
        }
        take_norms(judge, r, verdict);
    }
    verdict->tested = verdict->residual;
    if (judge->exact)
        TRY(measure_error(judge, x, verdict));
    /* An empty column hides its unknown from the residual. */
    if (!isfinite(ranks_max(vector_norm(rows, x))))
        verdict->tested = INFINITY;
    return OK;
}
