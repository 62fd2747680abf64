/* The model problems of Axelsson & Lindskog 1986 (al), Hackbusch 2016 (hb) and Meijerink & van der
 * Vorst 1977 (mv). itsolve-methods(7) says what the sources leave open, and what is chosen here. */
#include "problems/model.h"

/* A coefficient on the square cell whose upper right corner is node (i, j). */
typedef double CellValue(const Model *model, Index i, Index j);

/* The box scheme for -div(c grad u): a link weighs the mean of c on the two cells beside it. */
static Equation box_scheme(const Model *model, Node node, CellValue *c)
{
    const Index i = node.at[0], j = node.at[1];
    const double south_west = c(model, i, j), south_east = c(model, i + 1, j);
    const double north_west = c(model, i, j + 1), north_east = c(model, i + 1, j + 1);
    Equation equation = {0};
    equation_add_links(&equation, 0, (south_west + north_west) / 2, (south_east + north_east) / 2);
    equation_add_links(&equation, 1, (south_west + south_east) / 2, (north_west + north_east) / 2);
    return equation;
}

/* The differential equation has the solution p q exp(x y). */
static Equation al_model(const Model *model, Node node)
{
    const double x = node_position(model, node, 0), y = node_position(model, node, 1);
    const double p = x * (x - 1), q = y * (y - 1);
    const double f = -exp(x * y) * (q * (2 + 2 * y * (2 * x - 1) + y * y * p) +
                                    p * (2 + 2 * x * (2 * y - 1) + x * x * q));
    Equation equation = equation_laplace(model);
    equation.rhs = model->h * model->h * f;
    return equation;
}

/* Whether the centre of cell i, at (i + 1/2) h, lies between 1/3 and 2/3. */
static bool in_middle_third(const Model *model, Offset i)
{
    const Offset cells = model->grid.nx + 1;
    return 3 * (2 * i + 1) > 2 * cells && 3 * (2 * i + 1) < 4 * cells;
}

static double jump_conductivity(const Model *model, Index i, Index j)
{
    return in_middle_third(model, i) && in_middle_third(model, j) ? model->coefficient[0] : 1;
}

static Equation al_jump(const Model *model, Node node)
{
    Equation equation = box_scheme(model, node, jump_conductivity);
    equation.rhs = model->h * model->h;
    return equation;
}

static double squared_radius(const Model *model, Node node)
{
    const double x = node_position(model, node, 0), y = node_position(model, node, 1);
    return x * x + y * y;
}

static Equation hb_poisson(const Model *model, Node node)
{
    Equation equation = equation_laplace(model);
    equation.rhs = -4 * model->h * model->h;
    for (int axis = 0; axis < 2; axis++)
        for (Index step = -1; step <= 1; step += 2)
            if (!node_is_inside(model, node_step(node, axis, step), axis))
                equation.rhs += squared_radius(model, node_step(node, axis, step));
    return equation;
}

/* u = 1 below the first line, and no flux through the other sides. */
static Equation mv_example1(const Model *model, Node node)
{
    Equation equation = {.rhs = node.at[1] == 0};
    for (int axis = 0; axis < 2; axis++)
        equation_add_links(&equation, axis, axis == 1 || node.at[axis] > 0,
                           node_is_inside(model, node_step(node, axis, 1), axis));
    return equation;
}

static const double EXAMPLE2_SIDE = 2.1;

/* 1, 2 or 3 by the centre of the cell, and 0 outside the domain. It is also the conductivity. */
static double example2_region(const Model *model, Index i, Index j)
{
    const Index n = model->grid.nx;
    if (i == 0 || j == 0 || i == n || j == n)
        return 0;
    const double reach = (MAX(i, j) - 0.5) * EXAMPLE2_SIDE / (n - 1);
    return reach < 1 ? 1 : reach < 2 ? 2 : 3;
}

static Equation mv_example2(const Model *model, Node node)
{
    static const double absorption[] = {0, 0.02, 0.03, 0.05};
    const double h = EXAMPLE2_SIDE / (model->grid.nx - 1);
    Equation equation = box_scheme(model, node, example2_region);
    for (Index j = node.at[1]; j <= node.at[1] + 1; j++)
        for (Index i = node.at[0]; i <= node.at[0] + 1; i++)
            equation.centre += absorption[(int)example2_region(model, i, j)] * h * h / 4;
    return equation;
}

static double one(const Model *model, Node node)
{
    (void)model;
    (void)node;
    return 1;
}

static double zero(const Model *model, Node node)
{
    (void)model;
    (void)node;
    return 0;
}

/* Evenly spread over [0, 2], in place of the paper's random start. */
static double golden_start(Index unknown)
{
    const double turns = (unknown + 1.0) * (sqrt(5) - 1) / 2;
    return 2 * (turns - floor(turns));
}

static const Param square[] = {PARAM_NODES("31", 1), {0}};

const Problem problem_al_model = {
    {"al-model", .summary = "Axelsson & Lindskog's Poisson problem", .params = square, true},
    .axes = 2,
    .equation = al_model,
};

static const Param jump[] = {
    PARAM_NODES("23", 1),
    {"jump", PARAM_REAL, "1000", 1e-100, 1e100, NULL, "the conductivity of the middle square"},
    {0},
};

const Problem problem_al_jump = {
    {"al-jump", .summary = "Axelsson & Lindskog's discontinuous coefficient", .params = jump, true},
    .axes = 2,
    .coefficients = {"jump"},
    .equation = al_jump,
};

const Problem problem_hb_poisson = {
    {"hb-poisson", .summary = "Hackbusch's Poisson problem, u = x^2 + y^2", .params = square, true},
    .axes = 2,
    .equation = hb_poisson,
    .solution = squared_radius,
};

static const Param example1[] = {
    PARAM_SIDE("n", "the nodes per side"),
    {"nx", PARAM_INTEGER, "32", 1, INDEX_MAX, NULL, "the nodes along x"},
    {"ny", PARAM_INTEGER, "31", 1, INDEX_MAX, NULL, "the nodes along y"},
    {0},
};

const Problem problem_mv_example1 = {
    {"mv-example1", .summary = "Meijerink & van der Vorst's Laplace problem, three sides insulated",
     .params = example1, true},
    .axes = 2,
    .equation = mv_example1,
    .solution = one,
    .start = golden_start,
};

static const Param example2[] = {PARAM_NODES("43", 2), {0}};

const Problem problem_mv_example2 = {
    {"mv-example2", .summary = "Meijerink & van der Vorst's three materials, all sides insulated",
     .params = example2, true},
    .axes = 2,
    .equation = mv_example2,
    .solution = zero,
    .start = golden_start,
};
