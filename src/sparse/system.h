/* A linear system as the user gave it. */
#ifndef ITSOLVE_SPARSE_SYSTEM_H
#define ITSOLVE_SPARSE_SYSTEM_H

#include "sparse/csr.h"
#include "sparse/dense.h"
#include "sparse/grid.h"
#include "sparse/properties.h"

/* The matrix and the vectors share one field. */
typedef struct {
    const char *name;       /* of the matrix's file */
    const char *rhs_origin; /* for the report: a file's name, "inside the file" or "A*1" */
    Csr a;
    Symmetry mirrored; /* what holds by construction, the reader having mirrored one half */
    Dense b;
    Dense exact, x0; /* absent, one column, or as many as b */
    Grid grid;       /* from --grid, or unknown */
    double read_seconds;
} System;

#endif
