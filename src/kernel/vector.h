/* Vector operations, threaded and in SIMD. Sums are taken in an order that depends on n alone.
 * An output may be one of the inputs. */
#ifndef ITSOLVE_KERNEL_VECTOR_H
#define ITSOLVE_KERNEL_VECTOR_H

#include "base/scalar.h"

#define vector_zero PER_FIELD(vector_zero)
#define vector_copy PER_FIELD(vector_copy)
#define vector_scale PER_FIELD(vector_scale)
#define vector_axpy PER_FIELD(vector_axpy)
#define vector_add_scaled PER_FIELD(vector_add_scaled)
#define vector_combine PER_FIELD(vector_combine)
#define vector_multiply PER_FIELD(vector_multiply)
#define vector_gather PER_FIELD(vector_gather)
#define vector_dot PER_FIELD(vector_dot)
#define vector_bilinear PER_FIELD(vector_bilinear)
#define vector_norm PER_FIELD(vector_norm)
#define vector_max_norm PER_FIELD(vector_max_norm)
#define vector_step PER_FIELD(vector_step)
#define vector_dots PER_FIELD(vector_dots)
#define vector_add_many PER_FIELD(vector_add_many)

void vector_zero(Index n, Scalar *x);
void vector_copy(Index n, const Scalar *x, Scalar *out);

/* out = a x */
void vector_scale(Index n, Scalar a, const Scalar *x, Scalar *out);

/* y += a x */
void vector_axpy(Index n, Scalar a, const Scalar *x, Scalar *y);

/* out = a x + y */
void vector_add_scaled(Index n, Scalar a, const Scalar *x, const Scalar *y, Scalar *out);

/* out = a x + b y */
void vector_combine(Index n, Scalar a, const Scalar *x, Scalar b, const Scalar *y, Scalar *out);

/* out_i = x_i y_i */
void vector_multiply(Index n, const Scalar *x, const Scalar *y, Scalar *out);

/* out_i = x[from[i]], or a copy if `from` is NULL. Here out must not be x. */
void vector_gather(Index n, const Index *from, const Scalar *x, Scalar *restrict out);

/* The sum of conj(x_i) y_i, and of x_i y_i. */
Scalar vector_dot(Index n, const Scalar *x, const Scalar *y);
Scalar vector_bilinear(Index n, const Scalar *x, const Scalar *y);

/* The 2-norm, safe from overflow and underflow. Norms are not counted as work: the papers leave out
 * the stopping test. Neither is finite if an entry is not. */
double vector_norm(Index n, const Scalar *x);
double vector_max_norm(Index n, const Scalar *x);

/* x += a p; r -= a q; gives |r|. One pass. p may be r. */
double vector_step(Index n, Scalar a, const Scalar *p, const Scalar *q, Scalar *x, Scalar *r);

/* h_k = vector_dot(v[k], w) for k < count, reading w once. */
void vector_dots(Index n, int count, Scalar *const *v, const Scalar *w, Scalar *h);

/* w += a (h_0 v[0] + ... + h_count-1 v[count-1]); gives |w|. One pass. */
double vector_add_many(Index n, int count, double a, const Scalar *h, Scalar *const *v, Scalar *w);

#endif
