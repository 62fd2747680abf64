/* Projections onto the hyperplanes of the equations, which converge for any nonsingular A. With
 * A A^H = L + D + L^H, Kaczmarz projects in turn, M^-1 = A^H (D / omega + L)^-1, and Cimmino all at
 * once, M^-1 = omega A^H D^-1. Neither forms A A^H, which one dense column would fill. */
#include "kernel/each_row.h"
#include "kernel/vector.h"
#include "kernel/work.h"
#include "precond/precond.h"

typedef struct {
    Csr *rows;
    double *inverse_norm;
    const char *name;
} Normalisation;

static Status normalise_piece(void *context, Piece piece)
{
    const Normalisation *job = context;
    const Csr a = *job->rows;
    for (Index i = (Index)piece.begin; i < piece.end; i++) {
        const double norm = vector_norm((Index)(a.start[i + 1] - a.start[i]), a.value + a.start[i]);
        if (!(norm >= DBL_MIN))
            return fail(FAIL_METHOD, "%s projects onto each equation, and row %d is zero",
                        job->name, i + 1);
        job->inverse_norm[i] = 1 / norm;
        for (Offset k = a.start[i]; k < a.start[i + 1]; k++)
            a.value[k] /= norm;
    }
    return OK;
}

/* A copy of A with rows of norm 1. */
static Status normalise(Pool *pool, const Csr *a, const Spec *spec, Csr *rows,
                        double **inverse_norm)
{
    TRY(csr_select(pool, a, a->rows, NULL, a->columns, NULL, rows));
    TRY(ALLOCATE(pool, *inverse_norm, a->rows));
    Normalisation job = {rows, *inverse_norm, spec->method->name};
    return parallel_try(a->rows, csr_grain(a), normalise_piece, &job);
}

typedef struct {
    Csr rows;
    double *inverse_norm;
    double omega;
    const Schedule *schedule;
    Scalar *remainder;
    const Scalar *r; /* and z: of the sweep in hand */
    Scalar *z;
} Kaczmarz;

/* Moves x along row i, by omega times its distance from the hyperplane (row i) x = target. Gives
 * the step. */
static Scalar project(const Kaczmarz *m, Index i, Scalar target, Scalar *restrict x)
{
    const Csr a = m->rows;
    for (Offset k = a.start[i]; k < a.start[i + 1]; k++)
        target -= a.value[k] * x[a.column[k]];
    const Scalar step = m->omega * target;
    for (Offset k = a.start[i]; k < a.start[i + 1]; k++)
        x[a.column[k]] += step * scalar_conj(a.value[k]);
    return step;
}

static void project_forward(void *context, Index i)
{
    const Kaczmarz *m = context;
    project(m, i, m->inverse_norm[i] * m->r[i], m->z);
}

static void project_backward(void *context, Index i)
{
    const Kaczmarz *m = context;
    m->z[i] = -m->inverse_norm[i] * project(m, i, 0, m->remainder);
}

static void apply_kaczmarz(void *state, Application how, const Scalar *r, Scalar *z)
{
    Kaczmarz m = *(const Kaczmarz *)state;
    m.r = r;
    m.z = z;
    work_add(2 * (csr_entries(&m.rows) + m.rows.rows));
    if (how & APPLY_ADJOINT) {
        vector_copy(m.rows.rows, r, m.remainder);
        schedule_each_row(m.schedule, BACKWARD, project_backward, &m);
    } else {
        vector_zero(m.rows.rows, z);
        schedule_each_row(m.schedule, FORWARD, project_forward, &m);
    }
}

/* A row follows the latest one before it in each of its columns. */
static Status schedule_projections(Pool *pool, const Csr *a, const Schedule **schedule)
{
    Pool *scratch;
    Csr follows;
    Index *latest, *listed_for; /* both hold a row plus 1 */
    TRY(pool_create(pool, &scratch));
    TRY(csr_begin(scratch, a->rows, a->rows, a->field, &follows));
    TRY(ALLOCATE(scratch, follows.column, csr_entries(a)));
    TRY(ALLOCATE_ZEROED(scratch, latest, a->columns));
    TRY(ALLOCATE_ZEROED(scratch, listed_for, (Offset)a->rows + 1));
    Offset count = 0;
    for (Index i = 0; i < a->rows; i++) {
        for (Offset k = a->start[i]; k < a->start[i + 1]; k++) {
            const Index before = latest[a->column[k]];
            if (before > 0 && listed_for[before] != i + 1)
                follows.column[count++] = before - 1;
            listed_for[before] = latest[a->column[k]] = i + 1;
        }
        follows.start[i + 1] = count;
    }
    TRY(csr_sort_rows(scratch, &follows));
    TRY(schedule_build(pool, &follows, schedule));
    pool_free(scratch);
    return OK;
}

/* Stores the rows and the unknowns in the order of the sweep, which then runs through memory. */
static Status renumber(Pool *pool, const Schedule *schedule, Kaczmarz *m)
{
    const Index n = m->rows.rows;
    const Numbering numbering = schedule->numbering;
    Csr rows = m->rows;
    const double *inverse_norm = m->inverse_norm;
    Schedule *in_order;
    TRY(csr_select(pool, &rows, n, numbering.row_at, n, numbering.position, &m->rows));
    TRY(ALLOCATE(pool, m->inverse_norm, n));
    for (Index k = 0; k < n; k++)
        m->inverse_norm[k] = inverse_norm[numbering_row(numbering, k)];
    csr_release(&rows);
    pool_release(inverse_norm);
    TRY(ALLOCATE(pool, in_order, 1));
    *in_order = *schedule;
    in_order->numbering = (Numbering){0};
    m->schedule = in_order;
    return OK;
}

static Status setup_kaczmarz(const PrecondInput *in, Precond *m)
{
    Kaczmarz *state;
    const Schedule *schedule;
    TRY(ALLOCATE(in->pool, state, 1));
    *state = (Kaczmarz){.omega = spec_number(&m->spec, "omega")};
    TRY(normalise(in->pool, in->a, &m->spec, &state->rows, &state->inverse_norm));
    TRY(schedule_projections(in->pool, in->a, &schedule));
    TRY(renumber(in->pool, schedule, state));
    if (in->adjoint)
        TRY(ALLOCATE(in->pool, state->remainder, in->a->rows));
    m->inverse = (Operator){apply_kaczmarz, state};
    m->numbering = schedule->numbering;
    m->entries = csr_entries(in->a) + in->a->rows;
    return OK;
}

typedef struct {
    const Layout *plain, *adjoint;
} Cimmino;

static void apply_cimmino(void *state, Application how, const Scalar *r, Scalar *z)
{
    const Cimmino *m = state;
    layout_multiply(how & APPLY_ADJOINT ? m->adjoint : m->plain, r, z);
}

/* The eigenvalues of A^H D^-1 A are at most the entries in a column of A. */
static Status choose_weight(Pool *scratch, const Csr *a, Spec *spec)
{
    Index *length, longest = 1;
    TRY(ALLOCATE_ZEROED(scratch, length, a->columns));
    for (Offset k = 0; k < csr_entries(a); k++) {
        length[a->column[k]]++;
        longest = MAX(longest, length[a->column[k]]);
    }
    return spec_set_number(spec, "omega", 1.0 / longest);
}

static Status setup_cimmino(const PrecondInput *in, Precond *m)
{
    const Numbering natural = {0};
    Pool *scratch;
    Cimmino *state;
    Csr rows, columns;
    double *inverse_norm;
    TRY(ALLOCATE_ZEROED(in->pool, state, 1));
    TRY(pool_create(in->pool, &scratch));
    TRY(normalise(scratch, in->a, &m->spec, &rows, &inverse_norm));
    if (spec_is(&m->spec, "omega", "auto"))
        TRY(choose_weight(scratch, in->a, &m->spec));
    const double omega = spec_number(&m->spec, "omega");
    for (Index i = 0; i < rows.rows; i++)
        for (Offset k = rows.start[i]; k < rows.start[i + 1]; k++)
            rows.value[k] *= omega * inverse_norm[i];
    TRY(csr_transpose(scratch, &rows, true, &columns));
    TRY(layout_build(in->pool, &columns, natural, natural, PRECISION_DOUBLE, &state->plain));
    if (in->adjoint)
        TRY(layout_build(in->pool, &rows, natural, natural, PRECISION_DOUBLE, &state->adjoint));
    pool_free(scratch);
    m->inverse = (Operator){apply_cimmino, state};
    m->entries = csr_entries(in->a);
    return OK;
}

static const Param in_turn[] = {
    {"omega", PARAM_REAL, "1", 1e-6, 1.999999, NULL, "the relaxation"},
    {0},
};

const PrecondMethod PER_FIELD(precond_kaczmarz) = {
    {"kaczmarz", NULL, "projects onto each equation in turn", HAS_ADJOINT, in_turn, true},
    setup_kaczmarz,
};

static const Param at_once[] = {
    {"omega", PARAM_REAL, "auto", 1e-12, 2, "auto",
     "the weight of each projection; auto is 1 / the longest column"},
    {0},
};

const PrecondMethod PER_FIELD(precond_cimmino) = {
    {"cimmino", NULL, "sums the projections onto all the equations", HAS_ADJOINT, at_once, true},
    setup_cimmino,
};
