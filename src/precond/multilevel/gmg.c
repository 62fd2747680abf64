/* Geometric multigrid. Every second node along an axis is kept, so the grid may have any size, and
 * an axis with weak couplings waits until the others have caught up. The weights come from the
 * matrix (Dendy 1982): they are linear for constant coefficients, and follow jumps and boundaries.
 */
#include "precond/multilevel/hierarchy.h"

#include "precond/multilevel/survey.h"
#include "sparse/rows.h"

enum { STENCIL = 27, CENTRE = 13, SAMPLES = 1024 };

/* An axis is coarsened if its couplings reach this share of the strongest axis's. */
static const double STRONG_AXIS = 0.4;

typedef struct {
    Index at[AXES];
} Node;

typedef struct {
    Csr a;
    const Scalar *diagonal;
    Node size, coarse_size;
    bool halved[AXES];
} Transfer;

static Node node_of(Node size, Index i)
{
    const Index line = i / size.at[0];
    return (Node){{i % size.at[0], line % size.at[1], line / size.at[1]}};
}

static Index row_of(Node size, Node node)
{
    return node.at[0] + size.at[0] * (node.at[1] + size.at[1] * node.at[2]);
}

/* Whether the node lies between kept ones along the axis. */
static bool is_between(const Transfer *t, Node node, int axis)
{
    return t->halved[axis] && node.at[axis] % 2 == 0;
}

/* Sums the node's row along the axes on which it is kept. Far entries count as near ones. */
static void collapse(const Transfer *t, Node node, Scalar stencil[STENCIL])
{
    const Index i = row_of(t->size, node);
    for (Offset k = t->a.start[i]; k < t->a.start[i + 1]; k++) {
        const Node other = node_of(t->size, t->a.column[k]);
        int place = CENTRE;
        for (int axis = 0, stride = 1; axis < AXES; axis++, stride *= 3)
            if (is_between(t, node, axis))
                place +=
                    stride * ((other.at[axis] > node.at[axis]) - (other.at[axis] < node.at[axis]));
        stencil[place] += t->a.value[k];
    }
}

/* row += factor * (the node's row of P). A node that is not kept obeys its collapsed equation,
 * whose other nodes are kept along more axes. */
static void add_node(const Transfer *t, Node node, Scalar factor, RowSum *row)
{
    bool kept = true, at_edge = false;
    Node coarse = node;
    for (int axis = 0; axis < AXES; axis++) {
        const bool between = is_between(t, node, axis);
        kept &= !between;
        at_edge |= between && (node.at[axis] == 0 || node.at[axis] == t->size.at[axis] - 1);
        coarse.at[axis] /= t->halved[axis] ? 2 : 1;
    }
    if (kept) {
        row_add(row, row_of(t->coarse_size, coarse), factor);
        return;
    }
    Scalar stencil[STENCIL] = {0}, others = 0;
    double bulk = 0;
    collapse(t, node, stencil);
    for (int place = 0; place < STENCIL; place++) {
        others -= place == CENTRE ? 0 : stencil[place];
        bulk += place == CENTRE ? 0 : scalar_abs(stencil[place]);
    }
    /* Only at an edge does the excess of the diagonal stand for a boundary that the node faces. */
    const Scalar pivot = at_edge ? stencil[CENTRE] : others;
    if (!(scalar_abs(pivot) > 0.1 * bulk))
        return;
    for (int place = 0; place < STENCIL; place++) {
        const Node next = {{node.at[0] + place % 3 - 1, node.at[1] + place / 3 % 3 - 1,
                            node.at[2] + place / 9 - 1}};
        if (place != CENTRE && stencil[place] != 0)
            add_node(t, next, -factor * stencil[place] / pivot, row);
    }
}

static void interpolation_row(const void *context, Index i, RowSum *row, RowSum *spare)
{
    (void)spare;
    const Transfer *t = context;
    add_node(t, node_of(t->size, i), 1, row);
}

/* For each axis, the part of a sample of rows that leads off their planes, against the diagonal. */
static void measure_axes(const Transfer *t, double coupling[AXES])
{
    for (Index s = 0; s < MIN(SAMPLES, t->a.rows); s++) {
        const Index i = sampled_row(t->a.rows, SAMPLES, s);
        const Node node = node_of(t->size, i);
        for (int axis = 0; axis < AXES; axis++) {
            Scalar sum = 0;
            for (Offset k = t->a.start[i]; k < t->a.start[i + 1]; k++)
                sum +=
                    node_of(t->size, t->a.column[k]).at[axis] != node.at[axis] ? t->a.value[k] : 0;
            coupling[axis] += scalar_abs(sum / t->diagonal[i]);
        }
    }
}

static Status interpolate(void *state, const Fine *fine, Interpolation *result)
{
    Node *size = (Node *)state + fine->depth;
    Transfer t = {*fine->a, fine->diagonal, .size = *size};
    double coupling[AXES] = {0};
    measure_axes(&t, coupling);
    const double strongest = fmax(coupling[0], fmax(coupling[1], coupling[2]));
    Index columns = 1;
    for (int axis = 0; axis < AXES; axis++) {
        t.halved[axis] =
            size->at[axis] > 1 && (fine->frugal || coupling[axis] > STRONG_AXIS * strongest);
        columns *= t.coarse_size.at[axis] = size->at[axis] / (t.halved[axis] ? 2 : 1);
    }
    size[1] = t.coarse_size;
    const RowRecipe recipe = {t.a.rows, columns, interpolation_row, &t,
                              .terms = 4 * csr_entries(&t.a)};
    return csr_from_rows(fine->pool, recipe, &result->p);
}

static Status setup_gmg(const PrecondInput *in, Precond *m)
{
    Grid grid;
    TRY(precond_grid(in, &m->spec, &grid));
    Node size[MAX_LEVELS] = {{{grid.nx, grid.ny, grid.nz}}};
    return hierarchy_setup(in, (Coarsener){interpolate, size}, m);
}

static const Param params[] = {MULTIGRID_PARAMS, {0}};

const PrecondMethod PER_FIELD(precond_gmg) = {
    {"gmg", NULL, "geometric multigrid on a structured grid", MULTIGRID_TRAITS | NEEDS_GRID, params,
     true},
    setup_gmg,
};
