/* What one pass over a matrix shows. Every run pays for this, so costlier questions are auto's. */
#ifndef ITSOLVE_SPARSE_PROPERTIES_H
#define ITSOLVE_SPARSE_PROPERTIES_H

#include "sparse/csr.h"

/* In a real matrix the two are the same. */
typedef struct {
    bool symmetric; /* A equals its transpose */
    bool hermitian; /* A equals its conjugate transpose */
} Symmetry;

typedef struct {
    Symmetry symmetry;
    Index zero_diagonals;
    Index positive_diagonals, negative_diagonals; /* by real part */
    Index dominant_rows;                          /* |a_ii| >= the sum of the other |a_ij| */
    Index first_zero_diagonal, first_empty_row;   /* or -1; a row of zeros counts as empty */
    double largest_entry;
    double largest_row_sum; /* the infinity norm */
} Properties;

typedef void Inspect(const Csr *a, Symmetry known, Properties *properties);
Inspect inspect_real, inspect_complex;

/* A symmetry that is `known` is taken on trust; the others are tested, to within rounding. */
static inline void inspect(const Csr *a, Symmetry known, Properties *properties)
{
    (a->field == FIELD_COMPLEX ? inspect_complex : inspect_real)(a, known, properties);
}

#endif
