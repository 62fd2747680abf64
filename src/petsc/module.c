/* The module's entry. The first rank runs the command line. Each call that it makes of the engine
 * is announced to the other ranks, which wait in `serve`, and then all make it together. */
#include "accel/accel.h"
#include "config.h"
#include "petsc/attempt.h"
#include "petsc/start.h"
#include "precond/precond.h"
#include "transform/order.h"
#include "transform/scale.h"

#include <stdlib.h>

typedef enum { CALL_LOAD, CALL_RUN, CALL_WRITE, CALL_FREE, CALL_CLOSE } CallKind;

typedef struct {
    CallKind kind;
    int64_t subject; /* the number of a Holding, or the exit status */
} Call;

/* A system or a result, which every rank has under the same number, in a pool of its own. */
typedef struct Holding {
    int64_t number;
    Pool *pool;
    Distributed system;
    Dense x;
    struct Holding *next;
} Holding;

static Holding *holdings; /* the latest first */
static bool is_open;

static Call announce(Call call)
{
    ranks_broadcast(0, &call, sizeof call);
    return call;
}

static Holding **link_to(int64_t number)
{
    Holding **link = &holdings;
    while (*link && (*link)->number != number)
        link = &(*link)->next;
    return link;
}

static void drop(int64_t number)
{
    Holding **link = link_to(number);
    if (!*link)
        return;
    Pool *pool = (*link)->pool;
    *link = (*link)->next;
    pool_free(pool);
}

static void drop_everywhere(void *number)
{
    if (is_open)
        drop(announce((Call){CALL_FREE, *(int64_t *)number}).subject);
}

static Status hold(Holding **held)
{
    static int64_t numbered;
    const int64_t number = ++numbered;
    Pool *pool = NULL;
    Status status = pool_create(NULL, &pool);
    status = ranks_agree(status == OK ? ALLOCATE(pool, *held, 1) : status);
    if (status != OK) {
        pool_free(pool);
        return status;
    }
    **held = (Holding){number, pool, .next = holdings};
    holdings = *held;
    return OK;
}

/* On the first rank: the latest holding is to last as long as the caller's pool. */
static Status tie_latest_to(Pool *pool)
{
    int64_t *number;
    TRY(ALLOCATE(pool, number, 1));
    *number = holdings->number;
    return pool_defer(pool, drop_everywhere, number);
}

/* Loading. The arguments matter on the first rank alone, here and below. */

static Status load_together(Inputs inputs, Notes *notes, Loaded *loaded)
{
    Holding *held;
    TRY(hold(&held));
    const Inputs own = inputs;
    ranks_broadcast(0, &inputs, sizeof inputs);
    inputs.progress = own.progress;
    const char **paths[] = {&inputs.matrix, &inputs.rhs, &inputs.exact, &inputs.x0};
    for (size_t k = 0; k < COUNT_OF(paths); k++)
        TRY(ranks_broadcast_text(held->pool, 0, paths[k]));
    TRY(distributed_load(held->pool, &inputs, notes, &held->system, loaded));
    loaded->state = held;
    return OK;
}

static Status load(Pool *pool, const Inputs *inputs, Notes *notes, Loaded *loaded)
{
    const Holding *before = holdings;
    announce((Call){.kind = CALL_LOAD});
    const Status status = load_together(*inputs, notes, loaded);
    if (holdings != before)
        TRY(tie_latest_to(pool));
    return status;
}

/* Running */

/* A Spec points at its method, which lies at another address in each process. */
static Status broadcast_plan(Pool *pool, Plan *plan)
{
    Spec *const specs[] = {&plan->accelerator, &plan->preconditioner, &plan->order, &plan->scale};
    const Catalogue *const catalogues[] = {&accel_catalogue, &precond_catalogue, &order_catalogue,
                                           &scale_catalogue};
    ranks_broadcast(0, &plan->side, sizeof plan->side);
    for (size_t k = 0; k < COUNT_OF(specs); k++) {
        char spelling[SPEC_TEXT];
        const char *text = specs[k]->method ? spec_format(specs[k], spelling) : NULL;
        TRY(ranks_broadcast_text(pool, 0, &text));
        if (text)
            TRY(ranks_agree(spec_parse(catalogues[k], text, specs[k])));
    }
    return OK;
}

static Status run_together(Distributed *system, Plan plan, Job job, Pool *pool, Result *result)
{
    Holding *held;
    TRY(hold(&held));
    TRY(broadcast_plan(held->pool, &plan));
    const Observer observer = job.observer;
    ranks_broadcast(0, &job, sizeof job);
    job.observer = observer;
    job.give_up = NULL;
    result_begin(pool ? pool : held->pool, &plan, result);
    const Status status = distributed_run(system, &job, result);
    held->x = result->x;
    return status;
}

static Status run(const Loaded *loaded, const Plan *plan, const Job *job, Pool *pool,
                  Result *result)
{
    Holding *system = loaded->state;
    const Holding *before = holdings;
    result_begin(pool, plan, result);
    TRY(refuse_compositions(plan));
    announce((Call){CALL_RUN, system->number});
    const Status status = run_together(&system->system, *plan, *job, pool, result);
    if (holdings != before)
        TRY(tie_latest_to(pool));
    return status;
}

/* Writing */

static Status find_solution(const Result *result, int64_t *number)
{
    for (const Holding *held = holdings; held; held = held->next)
        if (held->x.value && held->x.value == result->x.value) {
            *number = held->number;
            return OK;
        }
    return fail(FAIL_OUTPUT, "there is no solution to write");
}

static Status write_together(const Distributed *system, const Result *const *results, Index count,
                             const char *path, const char *comment)
{
    Pool *pool;
    Dense *columns;
    ranks_broadcast(0, &count, sizeof count);
    TRY(ranks_agree(pool_create(system->pool, &pool)));
    TRY(ranks_agree(ALLOCATE(pool, columns, count)));
    for (Index j = 0; j < count; j++) {
        int64_t number = 0;
        TRY(ranks_agree(results ? find_solution(results[j], &number) : OK));
        ranks_broadcast(0, &number, sizeof number);
        columns[j] = (*link_to(number))->x;
    }
    const Status status = distributed_write(system, pool, columns, count, path, comment);
    pool_free(pool);
    return status;
}

static Status write_solutions(const Loaded *loaded, const Result *const *results, Index count,
                              const char *path, const char *comment)
{
    const Holding *system = loaded->state;
    announce((Call){CALL_WRITE, system->number});
    return write_together(&system->system, results, count, path, comment);
}

/* Opening and closing */

static void finish(void)
{
    is_open = false;
    while (holdings)
        drop(holdings->number);
    PetscFinalize();
}

/* A failure is the same on the first rank, which reports it and decides what comes next. */
static _Noreturn void serve(void)
{
    for (;;) {
        const Call call = announce((Call){0});
        Holding *subject = *link_to(call.subject);
        if (!subject && (call.kind == CALL_RUN || call.kind == CALL_WRITE))
            abort(); /* the first rank names only what all hold */
        switch (call.kind) {
        case CALL_LOAD:
            load_together((Inputs){0}, NULL, &(Loaded){0});
            break;
        case CALL_RUN:
            run_together(&subject->system, (Plan){0}, (Job){0}, NULL, &(Result){0});
            break;
        case CALL_WRITE:
            write_together(&subject->system, NULL, 0, NULL, NULL);
            break;
        case CALL_FREE:
            drop(call.subject);
            break;
        case CALL_CLOSE:
            finish();
            exit((int)call.subject);
        }
    }
}

static Status open_engine(int launched_ranks, const char *options, const Engine **opened)
{
    static Engine engine = {"petsc", 0, load, run, write_solutions};
    TRY(petsc_start(launched_ranks));
    is_open = true;
    const Status status = petsc_accept_command(options);
    if (ranks_self() != 0)
        serve();
    engine.ranks = ranks_count();
    *opened = &engine;
    return status;
}

static void close_engine(int exit_status)
{
    if (!is_open)
        return;
    announce((Call){CALL_CLOSE, exit_status});
    finish();
}

__attribute__((visibility("default")))
const EngineModule engine_module = {ITSOLVE_VERSION, open_engine, close_engine};
