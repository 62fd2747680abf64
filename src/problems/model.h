/* What defines a problem: the equation at each node of a grid. */
#ifndef ITSOLVE_PROBLEMS_MODEL_H
#define ITSOLVE_PROBLEMS_MODEL_H

#include "base/spec.h"
#include "sparse/grid.h"

enum { MAX_COEFFICIENTS = 3 };

typedef struct {
    Grid grid;
    int axes; /* 2, or 3 if nz > 1 */
    double h; /* grid_mesh_width */
    double coefficient[MAX_COEFFICIENTS];
} Model;

/* Counted from 0. Coordinates -1 and nx (ny, nz) are on the boundary. */
typedef struct {
    Index at[AXES];
} Node;

/* A link to a node outside the grid is left out of the matrix. */
typedef struct {
    double below[AXES], above[AXES];
    double complex centre;
    double rhs;
} Equation;

typedef struct {
    Method method;
    int axes;                                   /* unless `nz` is given */
    const char *coefficients[MAX_COEFFICIENTS]; /* the keys that fill Model.coefficient */
    Field field;
    bool unsymmetric;
    Equation (*equation)(const Model *model, Node node);
    double (*solution)(const Model *model, Node node); /* or NULL */
    bool manufactured;                                 /* b = A solution */
    double (*start)(Index unknown);                    /* or NULL */
} Problem;

extern const Problem problem_al_model, problem_al_jump, problem_hb_poisson, problem_mv_example1,
    problem_mv_example2, problem_poisson2d, problem_poisson3d, problem_anisotropic,
    problem_convection_diffusion, problem_reservoir, problem_helmholtz;

static inline Node node_step(Node node, int axis, Index steps)
{
    node.at[axis] += steps;
    return node;
}

static inline bool node_is_inside(const Model *model, Node node, int axis)
{
    return node.at[axis] >= 0 && node.at[axis] < grid_length(model->grid, axis);
}

static inline double node_position(const Model *model, Node node, int axis)
{
    return (node.at[axis] + 1) * model->h;
}

/* Adds the fluxes through the two faces across an axis. */
static inline void equation_add_links(Equation *equation, int axis, double below, double above)
{
    equation->below[axis] -= below;
    equation->above[axis] -= above;
    equation->centre += below + above;
}

/* -h^2 Laplace u, with u given on the boundary. */
static inline Equation equation_laplace(const Model *model)
{
    Equation equation = {0};
    for (int axis = 0; axis < model->axes; axis++)
        equation_add_links(&equation, axis, 1, 1);
    return equation;
}

#define PARAM_NODES(fallback, least)                                                               \
    {                                                                                              \
        "n", PARAM_INTEGER, fallback, least, INDEX_MAX, NULL, "the nodes per side"                 \
    }

#define PARAM_SIDE(key, help)                                                                      \
    {                                                                                              \
        key, PARAM_INTEGER, NULL, 1, INDEX_MAX, NULL, help                                         \
    }

#define PARAM_NX PARAM_SIDE("nx", "the nodes along x, in place of n")
#define PARAM_NY PARAM_SIDE("ny", "the nodes along y, in place of n")

#endif
