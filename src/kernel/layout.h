/* A sparse matrix stored for speed, and the passes over it. Its vectors are in the internal
 * numberings that it was built with. Each row is summed in the order of its original columns, so a
 * pass gives the bits of a plain loop over the Csr. */
#ifndef ITSOLVE_KERNEL_LAYOUT_H
#define ITSOLVE_KERNEL_LAYOUT_H

#include "base/team.h"
#include "kernel/schedule.h"

#define layout_build PER_FIELD(layout_build)
#define layout_build_triangle PER_FIELD(layout_build_triangle)
#define layout_entries PER_FIELD(layout_entries)
#define layout_bytes PER_FIELD(layout_bytes)
#define layout_pass PER_FIELD(layout_pass)
#define layout_sweep PER_FIELD(layout_sweep)
#define layout_multiply PER_FIELD(layout_multiply)
#define layout_multiply_dot PER_FIELD(layout_multiply_dot)
#define layout_residual PER_FIELD(layout_residual)

typedef struct Layout Layout;

/* Of the stored values, which stay double if one is outside the range of floats. The arithmetic is
 * always in double. */
typedef enum { PRECISION_DOUBLE, PRECISION_SINGLE } Precision;

/* All of A, which may be rectangular. The layout does not refer to `a` afterwards. */
Status layout_build(Pool *pool, const Csr *a, Numbering rows, Numbering columns,
                    Precision precision, const Layout **layout);

/* The strictly lower (FORWARD) or upper (BACKWARD) triangle of A, in the schedule's numbering. */
Status layout_build_triangle(Pool *pool, const Csr *a, const Schedule *schedule,
                             Direction direction, Precision precision, const Layout **layout);

Offset layout_entries(const Layout *a);

/* The bytes of the matrix that one pass reads. */
Offset layout_bytes(const Layout *a);

/* out = keep + scale (A x), or with `subtract`, out = keep + scale (rhs - A x), entry by entry.
 * A NULL keep or rhs is 0, a NULL scale 1. out may be keep or rhs. */
typedef struct {
    const Scalar *x;
    Scalar *out;
    bool subtract;
    const Scalar *rhs, *scale, *keep;
} Pass;

/* Rows in any order, so out must not be x. */
void layout_pass(const Layout *a, Pass pass);

/* Rows in the order of the triangle's schedule, so with out = x this is a triangular solve. */
void layout_sweep(const Layout *triangle, const Schedule *schedule, Pass pass);

/* y = A x */
void layout_multiply(const Layout *a, const Scalar *x, Scalar *y);

/* y = A x; gives vector_dot(w, y). One pass. */
Scalar layout_multiply_dot(const Layout *a, const Scalar *x, Scalar *y, const Scalar *w);

/* r = b - A x */
void layout_residual(const Layout *a, const Scalar *x, const Scalar *b, Scalar *r);

#endif
