/* Preconditioners. To add one: define `const PrecondMethod PER_FIELD(precond_NAME)` in a file of
 * its family's folder, and list the file and NAME in that folder's meson.build. */
#ifndef ITSOLVE_PRECOND_PRECOND_H
#define ITSOLVE_PRECOND_PRECOND_H

#include "base/notes.h"
#include "base/spec.h"
#include "kernel/layout.h"
#include "kernel/operator.h"
#include "sparse/grid.h"
#include "sparse/properties.h"

#define precond_catalogue PER_FIELD(precond_catalogue)
#define precond_setup PER_FIELD(precond_setup)
#define precond_renumber PER_FIELD(precond_renumber)
#define precond_grid PER_FIELD(precond_grid)

typedef struct {
    Pool *pool; /* lives as long as the preconditioner, as does `a` */
    Notes *notes;
    const Csr *a;
    Symmetry symmetry;
    Grid grid;           /* as given by the user, else unknown: ask precond_grid */
    bool adjoint;        /* it will be applied with APPLY_ADJOINT */
    bool halves;         /* it will be applied with APPLY_LEFT and APPLY_RIGHT */
    bool needs_symmetry; /* the accelerator relies on a Hermitian, definite M */
    /* If it has `apply`, takes a vector of the user's `user_columns` unknowns to those of `a`. */
    Operator carry;
    Index user_columns;
} PrecondInput;

typedef struct {
    Operator inverse;    /* z = M^-1 r. z is never r */
    Operator start;      /* if set, gives a first iterate for A z = r: nested iteration */
    Numbering numbering; /* of r and z. The solver lays out A and its vectors to match */
    const Layout *a;     /* A exactly, in that numbering, if set-up made it anyway; else NULL */
    Offset entries;      /* stored, for `fill` */
    bool varies;         /* not one linear map, so the accelerator should be flexible */
    Spec spec;           /* as asked; set-up may replace "auto" values by those that it chose */
} Precond;

typedef struct {
    Method method;
    /* Fills in `m`, whose spec is set. FAIL_METHOD says why it cannot work on this matrix. */
    Status (*setup)(const PrecondInput *in, Precond *m);
} PrecondMethod;

extern const Catalogue precond_catalogue;

Status precond_setup(const Spec *spec, const PrecondInput *in, Precond *m);

/* Makes `m` take and give vectors in another numbering, at the price of two gathers. */
Status precond_renumber(Pool *pool, Index n, Numbering numbering, Precond *m);

/* The given grid or the detected one; FAIL_METHOD, in the name of `spec`, if there is none. */
Status precond_grid(const PrecondInput *in, const Spec *spec, Grid *grid);

/* The key `precision`, for a method's table of parameters. */
#define PARAM_PRECISION(fallback)                                                                  \
    {                                                                                              \
        "precision", PARAM_WORD, fallback, 0, 0, "double|single",                                  \
            "of the stored matrices; the arithmetic is always double"                              \
    }

static inline Precision precision_of(const Spec *spec)
{
    return spec_is(spec, "precision", "single") ? PRECISION_SINGLE : PRECISION_DOUBLE;
}

#endif
