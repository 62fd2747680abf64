/* Lanczos' process for a Hermitian A and a Hermitian M that is definite, of either sign:
 *
 *     A q_k = beta_k v_k-1 + alpha_k v_k + beta_k+1 v_k+1,      q_k = sign M^-1 v_k
 */
#ifndef ITSOLVE_KERNEL_LANCZOS_H
#define ITSOLVE_KERNEL_LANCZOS_H

#include "base/pool.h"
#include "kernel/operator.h"

#define lanczos_start PER_FIELD(lanczos_start)
#define lanczos_step PER_FIELD(lanczos_step)
#define lanczos_extremes PER_FIELD(lanczos_extremes)

/* The caller sets n, the operators and the four vectors. The rest is as after step k. */
typedef struct {
    Index n;
    Operator a, inverse; /* A, and M^-1, which without `apply` is the identity */
    Scalar *q;
    Scalar *v, *v_next; /* beta v_k and beta_next v_k+1 */
    Scalar *z;          /* M^-1 v_next */
    double sign;        /* of M */
    double alpha, beta, beta_next;
} Lanczos;

/* Starts from the vector in v_next. Both give FAIL_METHOD if M proves not to be definite. No step
 * may follow one that leaves beta_next = 0. */
Status lanczos_start(Lanczos *s);
Status lanczos_step(Lanczos *s);

/* The ends of the spectrum of M^-1 A, approached from within. */
typedef struct {
    double least, greatest;
    Index steps;
    bool settled; /* within the tolerance, before the steps ran out */
} Extremes;

/* Runs from a fixed random start until a further quarter of the steps moves neither end by more
 * than `tolerance` of itself. */
Status lanczos_extremes(Pool *pool, Index n, Operator a, Operator inverse, Index max_steps,
                        double tolerance, Extremes *extremes);

#endif
