#include "precond/multilevel/cycle.h"

#include "kernel/vector.h"

/* A K cycle takes no second step if the first leaves no more than this of the residual. */
static const double ENOUGH = 0.25;

typedef struct {
    const Multigrid *multigrid;
    Application how;
    Cycle cycle;
} Walk;

static void visit(Walk walk, const Level *level, const Scalar *b, Scalar *x, bool from_zero);

/* One or two steps of flexible CG, or of GCR without symmetry (Notay & Vassilevski 2008). */
static void solve_by_krylov(Walk walk, const Level *level)
{
    const Index n = level->n;
    Scalar *r = level->b, *c = level->x, *v = level->image;
    Scalar *d = level->second, *w = level->second_image;
    const Scalar *test = walk.multigrid->hermitian ? c : v;
    const Scalar *second_test = walk.multigrid->hermitian ? d : w;
    visit(walk, level, r, c, true);
    smoother_multiply(&level->smoother, c, v);
    const Scalar rho = vector_dot(n, test, v), alpha = vector_dot(n, test, r) / rho;
    if (!scalar_is_finite(alpha))
        return;
    const double before = vector_norm(n, r);
    vector_axpy(n, -alpha, v, r);
    if (vector_norm(n, r) > ENOUGH * before) {
        visit(walk, level, r, d, true);
        smoother_multiply(&level->smoother, d, w);
        const Scalar gamma = vector_dot(n, second_test, v), overlap = scalar_conj(gamma) / rho;
        const Scalar beta =
            vector_dot(n, second_test, r) / (vector_dot(n, second_test, w) - gamma * overlap);
        if (scalar_is_finite(beta)) {
            vector_combine(n, alpha - beta * overlap, c, beta, d, c);
            return;
        }
    }
    vector_scale(n, alpha, c, c);
}

/* An F cycle, then a V cycle. The adjoint has them the other way round, and CG needs both. */
static void solve_by_f_cycle(Walk walk, const Level *level)
{
    const Walk v = {walk.multigrid, walk.how, CYCLE_V};
    const bool adjoint = walk.how & APPLY_ADJOINT, both = walk.multigrid->palindromic;
    if (adjoint || both)
        visit(v, level, level->b, level->x, true);
    visit(walk, level, level->b, level->x, !(adjoint || both));
    if (!adjoint || both)
        visit(v, level, level->b, level->x, false);
}

/* Finds level->x for level->b, which may be spoilt. */
static void solve_coarse(Walk walk, const Level *level)
{
    if (walk.cycle == CYCLE_K && level->repeats) {
        solve_by_krylov(walk, level);
    } else if (walk.cycle == CYCLE_F && !level->inverse.apply) {
        solve_by_f_cycle(walk, level);
    } else {
        visit(walk, level, level->b, level->x, true);
        if (walk.cycle == CYCLE_W && level->repeats)
            visit(walk, level, level->b, level->x, false);
    }
}

static void visit(Walk walk, const Level *level, const Scalar *b, Scalar *x, bool from_zero)
{
    if (level->inverse.apply) {
        operator_apply(level->inverse, walk.how, b, x);
        return;
    }
    const Scalar *r = smoother_before(&level->smoother, b, x, from_zero), *e = NULL;
    if (level->restriction) {
        layout_multiply(level->restriction, r, level[1].b);
        solve_coarse(walk, &level[1]);
        e = level[1].x;
    }
    smoother_after(&level->smoother, level->prolongation, e, b, x);
}

void cycle_apply(void *multigrid, Application how, const Scalar *b, Scalar *x)
{
    const Multigrid *m = multigrid;
    visit((Walk){m, how, m->cycle}, m->level[(how & APPLY_ADJOINT) != 0], b, x, true);
}

static void nest(Walk walk, const Level *level, const Scalar *b, Scalar *x)
{
    if (level->restriction) {
        layout_multiply(level->restriction, b, level[1].b);
        nest(walk, &level[1], level[1].b, level[1].x);
        layout_multiply(level->prolongation, level[1].x, x);
    }
    visit(walk, level, b, x, !level->restriction);
}

void cycle_nested(void *multigrid, Application how, const Scalar *b, Scalar *x)
{
    const Multigrid *m = multigrid;
    nest((Walk){m, how, m->cycle}, m->level[0], b, x);
}
