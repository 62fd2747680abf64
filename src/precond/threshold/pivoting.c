/* Every test is on weighted entries, so none depends on the units of A. An entry is dropped when it
 * is small beside both its pivot and the entries that A has in its row and column. */
#include "precond/threshold/pivoting.h"

/* A weighted pivot this small is lost in rounding, and is replaced by at least SUBSTITUTE. */
static const double LEAST_PIVOT = 4 * DBL_EPSILON, SUBSTITUTE = 1e-4;

typedef struct {
    Index index; /* or -1 */
    double size;
} Largest;

static Offset row_length(const Csr *a, Index i)
{
    return a->start[i + 1] - a->start[i];
}

/* The largest waiting entry beside `diagonal`, among the indices that have at most `longest`
 * entries in A. */
static Largest largest_beside(const Crout *c, const Line *row, Index i, Index diagonal,
                              Offset longest)
{
    const Factor *u = c->upper;
    Largest largest = {-1, 0};
    for (Index k = 0; k < row->count; k++) {
        const Index j = row->index[k];
        const double size = rough_abs(row->value[j]) * u->weight[j];
        if (size > largest.size && j != diagonal && u->step_of[j] == WAITING &&
            row_length(&c->lower->a, j) <= longest)
            largest = (Largest){j, size};
    }
    largest.size *= c->lower->weight[i];
    return largest;
}

static double weighted(const Crout *c, Index i, Index j, Scalar x)
{
    return rough_abs(x) * c->lower->weight[i] * c->upper->weight[j];
}

static void record_fault(Pivoting *how, Index row)
{
    if (how->faults++ == 0)
        how->faulty_row = row;
}

/* A row with nothing else left is the mark of a singular matrix. A pivot of full size then keeps
 * the null vector out of the iterate. */
static Scalar sound_pivot(const Crout *c, Pivoting *how, const Line *row, Index i, Index j)
{
    const Scalar pivot = c->mirror == MIRROR_CONJUGATE ? scalar_real(row->value[j]) : row->value[j];
    if (!(weighted(c, i, j, pivot) <= LEAST_PIVOT))
        return pivot;
    record_fault(how, i);
    const bool alone = largest_beside(c, row, i, j, INDEX_MAX).size <= LEAST_PIVOT;
    return scalar_sign(pivot) * (alone ? 1 : SUBSTITUTE + how->drop) / weighted(c, i, j, 1);
}

/* Appends a line that, times `scale`, belongs to a unit factor. `size` is that of its pivot. */
static Status drop_and_append(const Crout *c, Factor *own, Index step, Line *line, Scalar scale,
                              double drop, double size)
{
    const double least = drop * own->weight[own->index_at[step]] / MAX(1, size) / rough_abs(scale);
    return crout_append(c, own, step, line, crout_drop(c, own, step, least, line), scale);
}

/* Eliminates with entry (i, j), given row i. */
static Status pivot_on(Crout *c, Pivoting *how, Line *row, Index i, Index j)
{
    const Scalar pivot = sound_pivot(c, how, row, i, j);
    const double size = weighted(c, i, j, pivot);
    Line *column = &c->line[2];
    const Index step = crout_choose(c, i, j, pivot);
    if (c->mirror == MIRROR_NONE) {
        crout_line(c, c->lower, j, column);
        TRY(drop_and_append(c, c->lower, step, column, 1 / pivot, how->drop, size));
    }
    return drop_and_append(c, c->upper, step, row, 1 / pivot, how->drop, size);
}

Status eliminate_by_rows(Crout *c, Pivoting *how)
{
    Index *column_at, *place_of;
    TRY(ALLOCATE(c->pool, column_at, c->n));
    TRY(ALLOCATE(c->pool, place_of, c->n));
    for (Index i = 0; i < c->n; i++)
        column_at[i] = place_of[i] = i;
    Line *row = &c->line[0];
    for (Index i = 0; i < c->n; i++) {
        Index j = column_at[i];
        crout_line(c, c->upper, i, row);
        const Largest rival =
            how->threshold > 0 ? largest_beside(c, row, i, j, INDEX_MAX) : (Largest){0};
        if (weighted(c, i, j, row->value[j]) < how->threshold * rival.size) {
            place_of[j] = place_of[rival.index];
            column_at[place_of[j]] = j;
            j = rival.index;
        }
        TRY(pivot_on(c, how, row, i, j));
    }
    return OK;
}

/* sum += factor * line */
static void add_line(Line *sum, Scalar factor, const Line *line)
{
    for (Index k = 0; factor != 0 && k < line->count; k++)
        line_add(sum, line->index[k], factor * line->value[line->index[k]]);
}

/* Eliminates with the block [a b; b' d] of the rows i and r, which are in line[0] and line[1]. Its
 * inverse is [d -b; -b' a] / (a d - b b'), here without the products that could overflow. */
static Status pivot_on_block(Crout *c, const Pivoting *how, Index i, Index r)
{
    Line *first = &c->line[0], *second = &c->line[1], *sum = &c->line[2];
    const bool hermitian = c->mirror == MIRROR_CONJUGATE;
    const Scalar a = hermitian ? scalar_real(first->value[i]) : first->value[i];
    const Scalar d = hermitian ? scalar_real(second->value[r]) : second->value[r];
    const Scalar b = first->value[r], below = mirrored(c, b);
    const Scalar quotient = (a / b) * (d / below) - 1;
    const double size = weighted(c, i, r, b);
    const Index p = crout_choose(c, i, i, a), q = crout_choose(c, r, r, d);
    c->partner[p] = q;
    c->partner[q] = p;
    c->beside[p] = b;
    c->beside[q] = below;

    add_line(sum, d / b, first);
    add_line(sum, -1, second);
    TRY(drop_and_append(c, c->upper, p, sum, 1 / (quotient * below), how->drop, size));
    add_line(sum, a / below, second);
    add_line(sum, -1, first);
    line_clear(first);
    line_clear(second);
    return drop_and_append(c, c->upper, q, sum, 1 / (quotient * b), how->drop, size);
}

/* A row with too small a diagonal needs a partner. Fetching that from far ahead would undo a
 * fill-reducing order, so the row rather waits for the partner's turn, though not for ever. */
enum { MOST_DELAYS = 64, NOBODY = -1 };

typedef struct {
    Crout *c;
    Pivoting *how;
    Offset dense; /* looking at a longer row for every other would make the work quadratic */
    Index turn;
    Index *first_waiting, *next_waiting; /* a list for each turn */
    uint8_t *delays;
} Queue;

/* Of the entries near the largest, the one whose turn comes first. */
static Largest earliest_partner(const Queue *q, const Line *row, Index i, Largest largest)
{
    const Factor *u = q->c->upper;
    Largest partner = largest;
    for (Index k = 0; k < row->count; k++) {
        const Index j = row->index[k];
        const double size = weighted(q->c, i, j, row->value[j]);
        if (j < partner.index && j != i && size >= largest.size / 2 && u->step_of[j] == WAITING &&
            row_length(&u->a, j) <= q->dense)
            partner = (Largest){j, size};
    }
    return partner;
}

/* Eliminates row i, which is in line[0], or its partner, or both. */
static Status bunch_kaufman(Crout *c, Pivoting *how, Index i, Largest partner)
{
    Line *first = &c->line[0], *second = &c->line[1];
    const Index r = partner.index;
    crout_line(c, c->upper, r, second);
    const double beside_r = fmax(partner.size, largest_beside(c, second, r, r, INDEX_MAX).size);
    const double diagonal = weighted(c, i, i, first->value[i]);
    if (diagonal * beside_r >= how->threshold * partner.size * partner.size) {
        line_clear(second);
        return pivot_on(c, how, first, i, i);
    }
    if (weighted(c, r, r, second->value[r]) >= how->threshold * beside_r) {
        line_clear(first);
        return pivot_on(c, how, second, r, r);
    }
    return pivot_on_block(c, how, i, r);
}

static Status eliminate_or_delay(const Queue *q, Index i)
{
    Crout *c = q->c;
    Line *row = &c->line[0];
    while (c->upper->step_of[i] == WAITING) {
        crout_line(c, c->upper, i, row);
        const double diagonal = weighted(c, i, i, row->value[i]);
        Largest largest = largest_beside(c, row, i, i, q->dense);
        if (MAX(diagonal, largest.size) <= LEAST_PIVOT)
            largest = largest_beside(c, row, i, i, INDEX_MAX);
        if (!(diagonal < q->how->threshold * largest.size) || largest.size <= LEAST_PIVOT)
            return pivot_on(c, q->how, row, i, i);
        const Largest partner = earliest_partner(q, row, i, largest);
        if (partner.index > q->turn && q->delays[i] < MOST_DELAYS) {
            q->delays[i]++;
            q->next_waiting[i] = q->first_waiting[partner.index];
            q->first_waiting[partner.index] = i;
            line_clear(row);
            return OK;
        }
        TRY(bunch_kaufman(c, q->how, i, partner));
    }
    return OK;
}

Status eliminate_indefinite(Crout *c, Pivoting *how)
{
    Queue q = {c, how, .dense = (Offset)(10 * sqrt(c->n)) + 10 * csr_entries(&c->upper->a) / c->n};
    TRY(ALLOCATE(c->pool, q.first_waiting, c->n));
    TRY(ALLOCATE(c->pool, q.next_waiting, c->n));
    TRY(ALLOCATE_ZEROED(c->pool, q.delays, c->n));
    for (Index i = 0; i < c->n; i++)
        q.first_waiting[i] = NOBODY;
    for (; q.turn < c->n; q.turn++) {
        TRY(eliminate_or_delay(&q, q.turn));
        while (q.first_waiting[q.turn] != NOBODY) {
            const Index i = q.first_waiting[q.turn];
            q.first_waiting[q.turn] = q.next_waiting[i];
            TRY(eliminate_or_delay(&q, i));
        }
    }
    return OK;
}

/* Cholesky's method keeps the diagonal of S up to date, and weighs by it (Munksgaard 1980). */
typedef struct {
    Crout *c;
    Pivoting *how;
    double sign;
    double *original, *diagonal; /* of A and S, times the sign */
} Cholesky;

/* Gives false if it has turned negative by more than a singular matrix and rounding explain. */
static bool set_diagonal(const Cholesky *s, Index i, double value)
{
    s->diagonal[i] = value;
    s->c->upper->weight[i] = 1 / sqrt(MAX(value, LEAST_PIVOT * s->original[i]));
    if (value > -sqrt(DBL_EPSILON) * s->original[i])
        return true;
    record_fault(s->how, i);
    return false;
}

/* Dropping s_ij adds a semidefinite matrix if both diagonals gain their share of it (Ajiz &
 * Jennings 1984). */
static void compensate(const Cholesky *s, Index i, const Line *row, Index kept)
{
    const Factor *u = s->c->upper;
    for (Index k = kept; k < row->count; k++) {
        const Index j = row->index[k];
        if (u->step_of[j] != WAITING)
            continue;
        const double gain = s->how->compensation * scalar_abs(row->value[j]);
        const double balance = u->weight[i] / u->weight[j];
        s->diagonal[i] += gain / balance;
        s->diagonal[j] += gain * balance;
    }
}

static Status cholesky_step(const Cholesky *s, Index i)
{
    Crout *c = s->c;
    Line *row = &c->line[0];
    crout_line(c, c->upper, i, row);
    crout_choose(c, i, i, 0);
    if (s->diagonal[i] <= LEAST_PIVOT * s->original[i])
        set_diagonal(s, i, s->original[i]);
    const Index kept = crout_drop(c, c->upper, i, s->how->drop / c->upper->weight[i], row);
    if (s->how->compensation > 0)
        compensate(s, i, row, kept);
    for (Index k = 0; k < kept; k++) {
        const Index j = row->index[k];
        const double size = scalar_abs(row->value[j]);
        if (!set_diagonal(s, j, s->diagonal[j] - size * (size / s->diagonal[i])))
            return OK;
    }
    c->pivot[i] = s->sign * s->diagonal[i];
    return crout_append(c, c->upper, i, row, kept, 1 / c->pivot[i]);
}

Status eliminate_definite(Crout *c, Pivoting *how)
{
    const Csr *a = &c->upper->a;
    Cholesky s = {c, how, .sign = scalar_real(csr_at(a, 0, 0)) < 0 ? -1 : 1};
    TRY(ALLOCATE(c->pool, s.original, c->n));
    TRY(ALLOCATE(c->pool, s.diagonal, c->n));
    for (Index i = 0; i < c->n; i++) {
        s.original[i] = s.sign * scalar_real(csr_at(a, i, i));
        if (!set_diagonal(&s, i, s.original[i]))
            return OK;
    }
    for (Index i = 0; i < c->n && how->faults == 0; i++)
        TRY(cholesky_step(&s, i));
    return OK;
}
