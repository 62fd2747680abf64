/* The usual kinds of difficulty: anisotropy, convection, rough coefficients and waves. */
#include "base/random.h"
#include "problems/model.h"

/* Smooth, about 1 in the middle, 0 on the boundary, and no eigenvector. */
static double bump(const Model *model, Node node)
{
    double height = 1, product = 1;
    for (int axis = 0; axis < model->axes; axis++) {
        const double t = (node.at[axis] + 1) / (grid_length(model->grid, axis) + 1.0);
        height *= 4 * t * (1 - t);
        product *= t;
    }
    return height * exp(product);
}

static Equation poisson(const Model *model, Node node)
{
    (void)node;
    return equation_laplace(model);
}

static Equation anisotropic(const Model *model, Node node)
{
    (void)node;
    Equation equation = {0};
    for (int axis = 0; axis < model->axes; axis++) {
        const double conductivity = axis == 1 ? model->coefficient[0] : 1;
        equation_add_links(&equation, axis, conductivity, conductivity);
    }
    return equation;
}

/* -Laplace u + v . grad u for a constant v, by upwind differences. */
static Equation convection_diffusion(const Model *model, Node node)
{
    (void)node;
    Equation equation = equation_laplace(model);
    for (int axis = 0; axis < model->axes; axis++) {
        const double peclet = model->coefficient[axis] * model->h;
        equation_add_links(&equation, axis, fmax(peclet, 0), fmax(-peclet, 0));
    }
    return equation;
}

enum { LAYERS, CONTRAST, SEED };

/* The layers lie across the last axis, and are in turn open and tight. Within one, each cell
 * differs by a random factor of up to 2 either way. */
static double permeability(const Model *model, Node node)
{
    const Grid grid = model->grid;
    const int up = model->axes - 1;
    const Offset layer = node.at[up] * (Offset)model->coefficient[LAYERS] / grid_length(grid, up);
    const Index cell = node.at[0] + grid.nx * (node.at[1] + grid.ny * node.at[2]);
    const double noise = exp2(random_signed((uint64_t)model->coefficient[SEED], (uint64_t)cell));
    return layer % 2 == 0 ? noise : noise / model->coefficient[CONTRAST];
}

/* The harmonic mean of the permeabilities on the two sides of a face; 0 at a wall. */
static double transmissibility(const Model *model, double own, Node other, int axis)
{
    return node_is_inside(model, other, axis) ? 2 / (1 / own + 1 / permeability(model, other)) : 0;
}

/* Pressure between two vertical wells in opposite corners, which hold it at 1 and at 0. */
static Equation reservoir(const Model *model, Node node)
{
    const double own = permeability(model, node);
    Equation equation = {0};
    bool injector = true, producer = true;
    for (int axis = 0; axis < model->axes; axis++) {
        const Node below = node_step(node, axis, -1), above = node_step(node, axis, 1);
        equation_add_links(&equation, axis, transmissibility(model, own, below, axis),
                           transmissibility(model, own, above, axis));
        if (axis < model->axes - 1) {
            injector &= !node_is_inside(model, below, axis);
            producer &= !node_is_inside(model, above, axis);
        }
    }
    equation.centre += (injector + producer) * own;
    equation.rhs = injector * own;
    return equation;
}

enum { WAVENUMBER, DAMPING };

/* -Laplace u - (1 + i damping) k^2 u = a point source in the middle. Waves leave through the
 * boundary, where du/dn = i k u: the node beyond it has the value u / (1 - i k h). */
static Equation helmholtz(const Model *model, Node node)
{
    const double kh = model->coefficient[WAVENUMBER] * model->h;
    Equation equation = equation_laplace(model);
    equation.centre -= kh * kh * (1 + I * model->coefficient[DAMPING]);
    bool middle = true;
    for (int axis = 0; axis < model->axes; axis++) {
        middle &= node.at[axis] == grid_length(model->grid, axis) / 2;
        for (Index step = -1; step <= 1; step += 2)
            if (!node_is_inside(model, node_step(node, axis, step), axis))
                equation.centre -= 1 / (1 - I * kh);
    }
    equation.rhs = middle;
    return equation;
}

#define PARAM_NZ PARAM_SIDE("nz", "the nodes along z, in place of n")
#define PARAM_THIRD_AXIS PARAM_SIDE("nz", "the nodes along z, for three dimensions")

static const Param plane[] = {PARAM_NODES("100", 1), PARAM_NX, PARAM_NY, {0}};

const Problem problem_poisson2d = {
    {"poisson2d", .summary = "the five-point Laplacian", .params = plane, true},
    .axes = 2,
    .equation = poisson,
    .solution = bump,
    .manufactured = true,
};

static const Param solid[] = {PARAM_NODES("30", 1), PARAM_NX, PARAM_NY, PARAM_NZ, {0}};

const Problem problem_poisson3d = {
    {"poisson3d", .summary = "the seven-point Laplacian", .params = solid, true},
    .axes = 3,
    .equation = poisson,
    .solution = bump,
    .manufactured = true,
};

static const Param anisotropy[] = {
    PARAM_NODES("100", 1),
    PARAM_NX,
    PARAM_NY,
    PARAM_THIRD_AXIS,
    {"epsilon", PARAM_REAL, "0.01", 1e-100, 1e100, NULL, "the conductivity along y"},
    {0},
};

const Problem problem_anisotropic = {
    {"anisotropic", .summary = "diffusion that is weaker or stronger along y", .params = anisotropy,
     true},
    .axes = 2,
    .coefficients = {"epsilon"},
    .equation = anisotropic,
    .solution = bump,
    .manufactured = true,
};

static const Param flow[] = {
    PARAM_NODES("100", 1),
    PARAM_NX,
    PARAM_NY,
    PARAM_THIRD_AXIS,
    {"vx", PARAM_REAL, "100", -1e100, 1e100, NULL, "the velocity along x"},
    {"vy", PARAM_REAL, "50", -1e100, 1e100, NULL, "the velocity along y"},
    {"vz", PARAM_REAL, "25", -1e100, 1e100, NULL, "the velocity along z"},
    {0},
};

const Problem problem_convection_diffusion = {
    {"convection-diffusion", .summary = "diffusion in a constant flow, by upwind differences",
     .params = flow, true},
    .axes = 2,
    .coefficients = {"vx", "vy", "vz"},
    .unsymmetric = true,
    .equation = convection_diffusion,
    .solution = bump,
    .manufactured = true,
};

static const Param rock[] = {
    PARAM_NODES("30", 1),
    PARAM_NX,
    PARAM_NY,
    PARAM_NZ,
    {"layers", PARAM_INTEGER, "5", 1, INDEX_MAX, NULL, "open and tight layers, in turn"},
    {"contrast", PARAM_REAL, "1e4", 1, 1e100, NULL, "the ratio of their permeabilities"},
    {"seed", PARAM_INTEGER, "1", 0, INDEX_MAX, NULL, "of the variation from cell to cell"},
    {0},
};

const Problem problem_reservoir = {
    {"reservoir", .summary = "pressure in layered rock between two wells", .params = rock, true},
    .axes = 3,
    .coefficients = {[LAYERS] = "layers", [CONTRAST] = "contrast", [SEED] = "seed"},
    .equation = reservoir,
};

static const Param wave[] = {
    PARAM_NODES("100", 1),
    PARAM_NX,
    PARAM_NY,
    PARAM_THIRD_AXIS,
    {"k", PARAM_REAL, "20", 1e-100, 1e50, NULL, "the wavenumber"},
    {"damping", PARAM_REAL, "0.1", 0, 1e50, NULL, "the imaginary part of k^2, relative to it"},
    {0},
};

const Problem problem_helmholtz = {
    {"helmholtz", .summary = "waves from a point source: complex symmetric and indefinite",
     .params = wave, true},
    .axes = 2,
    .coefficients = {[WAVENUMBER] = "k", [DAMPING] = "damping"},
    .field = FIELD_COMPLEX,
    .equation = helmholtz,
};
