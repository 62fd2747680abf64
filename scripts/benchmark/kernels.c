/* kernel-bench MATRIX THREADS: the speed of the product and the sweeps, and the memory bandwidth
 * measured between them, as one line of JSON. */
#include "base/clock.h"
#include "io/load.h"
#include "kernel/triangular.h"
#include "kernel/vector.h"

#include <stdio.h>
#include <stdlib.h>

enum { ROUNDS = 21, STREAM_LENGTH = 16 << 20 };
enum { STREAM, PRODUCT, SWEEPS, KERNELS };

typedef struct {
    Pool *pool;
    Csr a;
    const Layout *layout;
    Triangular k;
    Scalar *x, *y, *stream[2];
} Bench;

static Status set_up(Bench *b)
{
    const Index n = b->a.rows;
    const Schedule *schedule;
    TRY(ALLOCATE(b->pool, b->x, n));
    TRY(ALLOCATE(b->pool, b->y, n));
    for (Index i = 0; i < n; i++)
        b->x[i] = csr_at(&b->a, i, i);
    TRY(schedule_build(b->pool, &b->a, &schedule));
    const Numbering numbering = schedule->numbering;
    TRY(layout_build(b->pool, &b->a, numbering, numbering, PRECISION_DOUBLE, &b->layout));
    TRY(triangular_build(b->pool, &b->a, b->x, schedule, TRIANGLE_BOTH, PRECISION_DOUBLE, &b->k));
    for (int s = 0; s < 2; s++) {
        TRY(ALLOCATE(b->pool, b->stream[s], STREAM_LENGTH));
        vector_zero(STREAM_LENGTH, b->stream[s]);
    }
    return OK;
}

static double time_kernel(const Bench *b, int kernel)
{
    const double start = clock_seconds();
    if (kernel == STREAM) {
        vector_dot(STREAM_LENGTH, b->stream[0], b->stream[1]);
    } else if (kernel == PRODUCT) {
        layout_multiply(b->layout, b->x, b->y);
    } else {
        triangular_forward(&b->k, b->x, b->y);
        triangular_backward_unit(&b->k, b->y, b->y);
    }
    return clock_seconds() - start;
}

static int ascending(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* The stream comes before each kernel, so that neither finds its data in a cache. */
static Status measure(void *context)
{
    Bench *b = context;
    TRY(set_up(b));
    double seconds[KERNELS][ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
        for (int kernel = PRODUCT; kernel < KERNELS; kernel++) {
            seconds[STREAM][round] = time_kernel(b, STREAM);
            seconds[kernel][round] = time_kernel(b, kernel);
        }
    }
    for (int kernel = 0; kernel < KERNELS; kernel++)
        qsort(seconds[kernel], ROUNDS, sizeof(double), ascending);

    /* A vector that is written is also read, to own its cache lines. */
    const double vector = 8.0 * b->a.rows, csr = 12.0 * (double)csr_entries(&b->a);
    const double triangles = (double)(layout_bytes(b->k.lower) + layout_bytes(b->k.upper));
    printf("{\"bandwidth\": %g, ", 16.0 * STREAM_LENGTH / seconds[STREAM][ROUNDS / 2]);
    printf("\"product\": {\"seconds\": %g, \"bytes\": %g, \"csr_bytes\": %g}, ",
           seconds[PRODUCT][ROUNDS / 2], (double)layout_bytes(b->layout) + 3 * vector,
           csr + 3.5 * vector);
    printf("\"sweeps\": {\"seconds\": %g, \"bytes\": %g, \"csr_bytes\": %g}}\n",
           seconds[SWEEPS][ROUNDS / 2], triangles + 7 * vector, csr + 6.5 * vector);
    return OK;
}

static Status run(const char *path, int threads, Bench *b)
{
    Symmetry mirrored;
    TRY(pool_create(NULL, &b->pool));
    TRY(matrix_load(b->pool, path, false, NULL, &b->a, &mirrored));
    if (b->a.field != FIELD_REAL || b->a.rows != b->a.columns)
        return fail(FAIL_INPUT, "%s: not a real square matrix", path);
    return team_run(threads, measure, b);
}

int main(int count, char **arguments)
{
    Bench b = {0};
    const Status status = count == 3 ? run(arguments[1], (int)strtol(arguments[2], NULL, 10), &b)
                                     : fail(FAIL_USAGE, "give MATRIX and THREADS");
    if (status != OK)
        fprintf(stderr, "kernel-bench: %s\n", failure_message());
    pool_free(b.pool);
    return status != OK;
}
