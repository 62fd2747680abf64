#include "precond/multilevel/nodal.h"

#include "kernel/lanczos.h"
#include "kernel/vector.h"
#include "precond/multilevel/weights.h"
#include "sparse/product.h"
#include "sparse/rows.h"

enum { AGGREGATES_PER_PIECE = 64, LANCZOS_STEPS = 8 };

static const double LANCZOS_MARGIN = 1.1; /* its estimate comes from below */

/* A vector is dependent on an aggregate if those before it leave less than this share of it. */
static const double DEPENDENT = 1e-8;

typedef struct {
    const Fine *fine;
    Scalar *square; /* of each entry, against its two diagonal entries */
} Squaring;

static void square_entries(void *context, Piece piece)
{
    const Squaring *job = context;
    const Csr *a = job->fine->a;
    const Scalar *diagonal = job->fine->diagonal;
    for (Offset i = piece.begin; i < piece.end; i++)
        for (Offset k = a->start[i]; k < a->start[i + 1]; k++)
            job->square[k] =
                scalar_abs(a->value[k] / diagonal[i] * (a->value[k] / diagonal[a->column[k]]));
}

/* Nodes pull on each other by the Frobenius norms of their blocks. Gives the rows' aggregates. */
static Status aggregate_nodes(const Fine *fine, Aggregates nodes, double threshold,
                              Aggregates *rows)
{
    Pool *scratch;
    Csr squares = *fine->a, members, membership;
    Strength s = {.threshold = threshold};
    Scalar *diagonal;
    Aggregates of_nodes;
    TRY(pool_create(fine->pool, &scratch));
    TRY(ALLOCATE(scratch, squares.value, csr_entries(&squares)));
    parallel_for(squares.rows, csr_grain(&squares), square_entries,
                 &(Squaring){fine, squares.value});
    TRY(aggregates_matrix(scratch, squares.rows, nodes, 1, &membership));
    TRY(csr_transpose(scratch, &membership, false, &members));
    TRY(csr_merge(scratch, &squares, &members, nodes.of, &s.a));
    TRY(ALLOCATE_ZEROED(scratch, diagonal, nodes.count));
    for (Index i = 0; i < nodes.count; i++) {
        for (Offset k = s.a.start[i]; k < s.a.start[i + 1]; k++) {
            const double norm = sqrt(scalar_real(s.a.value[k]));
            s.a.value[k] = s.a.column[k] == i ? diagonal[i] = norm : -norm;
        }
    }
    s.diagonal = diagonal;
    TRY(strength_measure(scratch, &s));
    TRY(aggregate_neighbourhoods(scratch, &s, &of_nodes));
    rows->count = of_nodes.count;
    TRY(ALLOCATE(fine->pool, rows->of, squares.rows));
    for (Index i = 0; i < squares.rows; i++)
        rows->of[i] = of_nodes.of[nodes.of[i]];
    pool_free(scratch);
    return OK;
}

/* On each aggregate the vectors are Q R. Q is the tentative P, and R the next level's vectors. */
typedef struct {
    const Fine *fine;
    const Dense *vectors;
    Index width; /* their number */
    Aggregates aggregates;
    Csr members;
    Scalar *q;    /* `width` for each row */
    Scalar *r;    /* width x width for each aggregate, row after row */
    Index *first; /* of each aggregate's columns of P, and their end */
    Scalar *weight;
    double step;
} Prolongation;

static Scalar *q_of_member(const Prolongation *job, Offset k)
{
    return job->q + (Offset)job->members.column[k] * job->width;
}

static Scalar inner_product(const Prolongation *job, Offset aggregate, Index u, Index v)
{
    Scalar sum = 0;
    for (Offset k = job->members.start[aggregate]; k < job->members.start[aggregate + 1]; k++)
        sum += scalar_conj(q_of_member(job, k)[u]) * q_of_member(job, k)[v];
    return sum;
}

/* Modified Gram-Schmidt. Gives the rank. */
static Index orthonormalise(const Prolongation *job, Offset aggregate)
{
    const Offset begin = job->members.start[aggregate], end = job->members.start[aggregate + 1];
    Scalar *r = job->r + aggregate * job->width * job->width;
    Index rank = 0;
    for (Index v = 0; v < job->width; v++) {
        for (Offset k = begin; k < end; k++)
            q_of_member(job, k)[rank] = dense_column(job->vectors, v)[job->members.column[k]];
        const double whole = sqrt(scalar_real(inner_product(job, aggregate, rank, rank)));
        for (Index u = 0; u < rank; u++) {
            const Scalar share = r[u * job->width + v] = inner_product(job, aggregate, u, rank);
            for (Offset k = begin; k < end; k++)
                q_of_member(job, k)[rank] -= share * q_of_member(job, k)[u];
        }
        const double rest = sqrt(scalar_real(inner_product(job, aggregate, rank, rank)));
        if (!(rest > DEPENDENT * whole) || rank == end - begin)
            continue;
        for (Offset k = begin; k < end; k++)
            q_of_member(job, k)[rank] /= rest;
        r[rank++ * job->width + v] = rest;
    }
    return rank;
}

static void factorise_aggregates(void *context, Piece piece)
{
    const Prolongation *job = context;
    for (Offset aggregate = piece.begin; aggregate < piece.end; aggregate++)
        job->first[aggregate + 1] = orthonormalise(job, aggregate);
}

static Status pass_down(Pool *pool, const Prolongation *job, Nullspace *next)
{
    const Index count = job->aggregates.count, width = job->width;
    for (Index c = 0; c < count; c++)
        job->first[c + 1] += job->first[c];
    next->nodes.count = count;
    TRY(ALLOCATE(pool, next->nodes.of, job->first[count]));
    TRY(dense_zeros(pool, job->first[count], width, SCALAR_FIELD, &next->vectors));
    for (Index c = 0; c < count; c++) {
        for (Index i = job->first[c]; i < job->first[c + 1]; i++) {
            next->nodes.of[i] = c;
            const Scalar *r = job->r + ((Offset)c * width + i - job->first[c]) * width;
            for (Index v = 0; v < width; v++)
                dense_column(&next->vectors, v)[i] = r[v];
        }
    }
    return OK;
}

static inline void add_tentative(const Prolongation *job, Scalar factor, Index i, RowSum *row)
{
    const Index c = job->aggregates.of[i];
    if (c == NO_AGGREGATE)
        return;
    const Scalar *q = job->q + (Offset)i * job->width;
    for (Index j = job->first[c], end = job->first[c + 1]; j < end; j++)
        row_add(row, j, factor * *q++);
}

/* Row i of (I - step W A) Q */
static void smoothed_row(const void *context, Index i, RowSum *out, RowSum *spare)
{
    (void)spare;
    const Prolongation *job = context;
    const Csr *a = job->fine->a;
    RowSum row = *out;
    add_tentative(job, 1, i, &row);
    if (job->step > 0 && a->start[i + 1] - a->start[i] <= hub_length(a))
        for (Offset k = a->start[i]; k < a->start[i + 1]; k++)
            add_tentative(job, -job->step * job->weight[i] * a->value[k], a->column[k], &row);
    out->count = row.count;
}

static void multiply(void *layout, Application how, const Scalar *x, Scalar *y)
{
    (void)how;
    layout_multiply(layout, x, y);
}

static void weigh(void *state, Application how, const Scalar *x, Scalar *y)
{
    (void)how;
    const Prolongation *job = state;
    vector_multiply(job->fine->a->rows, job->weight, x, y);
}

/* With couplings of both signs, the radius of W A lies well below its bound of 1. */
static Status choose_step(Pool *scratch, Nodal how, Prolongation *job)
{
    const Csr *a = job->fine->a;
    TRY(jacobi_weights(scratch, a, job->fine->diagonal, &job->weight));
    job->step = 2 * how.damping;
    if (!how.hermitian)
        return OK;
    const Layout *layout;
    Extremes ends;
    TRY(layout_build(scratch, a, (Numbering){0}, (Numbering){0}, PRECISION_SINGLE, &layout));
    const Status status = lanczos_extremes(scratch, a->rows, (Operator){multiply, (void *)layout},
                                           (Operator){weigh, job}, LANCZOS_STEPS, 0, &ends);
    if (status == OK && ends.greatest > 0)
        job->step /= fmin(1, LANCZOS_MARGIN * ends.greatest);
    return status == FAIL_METHOD ? OK : status; /* the diagonal has both signs */
}

Status nodal_interpolation(Pool *pool, const Fine *fine, const Nullspace *given, Nodal how, Csr *p,
                           Nullspace *next)
{
    const Index n = fine->a->rows, width = given->vectors.columns;
    Prolongation job = {fine, &given->vectors, .width = width};
    Pool *scratch;
    Csr membership;
    TRY(aggregate_nodes(fine, given->nodes, how.threshold, &job.aggregates));
    const Index count = job.aggregates.count;
    TRY(pool_create(fine->pool, &scratch));
    TRY(aggregates_matrix(scratch, n, job.aggregates, 1, &membership));
    TRY(csr_transpose(scratch, &membership, false, &job.members));
    TRY(ALLOCATE(scratch, job.q, (Offset)n * width));
    TRY(ALLOCATE_ZEROED(scratch, job.r, (Offset)count * width * width));
    TRY(ALLOCATE_ZEROED(scratch, job.first, (Offset)count + 1));
    parallel_for(count, AGGREGATES_PER_PIECE, factorise_aggregates, &job);
    TRY(pass_down(pool, &job, next));
    if (how.damping > 0)
        TRY(choose_step(scratch, how, &job));
    const RowRecipe recipe = {n, job.first[count], smoothed_row, &job,
                              .terms = width * csr_entries(fine->a)};
    TRY(csr_from_rows(fine->pool, recipe, p));
    pool_free(scratch);
    return OK;
}
