#include "transform/order/dissect.h"

#include "config.h"

#ifdef HAVE_METIS

#include <metis.h>
#include <pthread.h>
#include <signal.h>

typedef struct {
    idx_t nodes, parts; /* no parts: nested dissection */
    idx_t *start, *neighbour;
    idx_t *result, *inverse;
    idx_t options[METIS_NOPTIONS];
} Call;

/* METIS draws from rand(), so calls take turns. It also borrows two signals for its own errors, and
 * gives their handlers back without their flags. A SIGTERM that it caught is passed on. */
static int call_metis(Call *call)
{
    static pthread_mutex_t turn = PTHREAD_MUTEX_INITIALIZER;
    struct sigaction on_term, on_abort;
    idx_t constraints = 1, cut;
    pthread_mutex_lock(&turn);
    sigaction(SIGTERM, NULL, &on_term);
    sigaction(SIGABRT, NULL, &on_abort);
    const int outcome = call->parts == 0
                            ? METIS_NodeND(&call->nodes, call->start, call->neighbour, NULL,
                                           call->options, call->result, call->inverse)
                            : METIS_PartGraphKway(&call->nodes, &constraints, call->start,
                                                  call->neighbour, NULL, NULL, NULL, &call->parts,
                                                  NULL, NULL, call->options, &cut, call->result);
    sigaction(SIGTERM, &on_term, NULL);
    sigaction(SIGABRT, &on_abort, NULL);
    pthread_mutex_unlock(&turn);
    if (outcome == METIS_ERROR)
        raise(SIGTERM);
    return outcome;
}

static Status dissect(Pool *pool, const Csr *graph, Index parts, int seed, Index **result)
{
    const Index n = graph->rows;
    if (csr_entries(graph) >= IDX_MAX)
        return fail(FAIL_METHOD, "the matrix has more entries than METIS can count");
    Pool *scratch;
    Call call = {.nodes = n, .parts = parts};
    TRY(pool_create(pool, &scratch));
    TRY(ALLOCATE(scratch, call.start, (Offset)n + 1));
    TRY(ALLOCATE(scratch, call.neighbour, csr_entries(graph)));
    TRY(ALLOCATE(scratch, call.result, n));
    TRY(ALLOCATE(scratch, call.inverse, n));
    for (Offset i = 0; i <= n; i++)
        call.start[i] = (idx_t)graph->start[i];
    for (Offset k = 0; k < csr_entries(graph); k++)
        call.neighbour[k] = graph->column[k];
    METIS_SetDefaultOptions(call.options);
    call.options[METIS_OPTION_SEED] = seed;

    const int outcome = n > 0 ? call_metis(&call) : METIS_OK;
    if (outcome == METIS_ERROR_MEMORY)
        return fail(FAIL_MEMORY, "out of memory in METIS");
    if (outcome != METIS_OK)
        return fail(FAIL_METHOD, "METIS failed or was stopped");
    TRY(ALLOCATE(pool, *result, n));
    for (Index i = 0; i < n; i++)
        (*result)[i] = (Index)call.result[i];
    pool_free(scratch);
    return OK;
}

#else

static Status dissect(Pool *pool, const Csr *graph, Index parts, int seed, Index **result)
{
    (void)pool, (void)graph, (void)seed, (void)result;
    return fail(FAIL_METHOD, "this build lacks %s, which needs the package libmetis-dev",
                parts == 0 ? "nd" : "partition=metis");
}

#endif

Status dissect_nested(Pool *pool, const Csr *graph, int seed, Index **order)
{
    return dissect(pool, graph, 0, seed, order);
}

Status dissect_into_parts(Pool *pool, const Csr *graph, Index parts, int seed, Index **part)
{
    return dissect(pool, graph, parts, seed, part);
}
