/* OpenMP supplies the threads, but not the waits: its barriers spin for milliseconds, and need
 * every thread to arrive. Here a loop ends when its pieces are done, whoever did them, so a thread
 * that has lost its core to another process holds up nobody. */
#include "base/team.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/quota.h"

#include <math.h>
#include <omp.h>
#include <pthread.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>

enum { SPINS_BEFORE_YIELDING = 256, ENTRIES_PER_THREAD = 64000 };
static const double SECONDS_BEFORE_SLEEPING = 2e-3;

/* The pieces next <= p < end that a member has yet to start, as next << 32 | end. Each member
 * starts on its own share, which keeps data in its cache from loop to loop, then helps others. */
typedef struct {
    _Alignas(CACHE_LINE) _Atomic uint64_t span;
} Share;

typedef struct {
    int64_t count, grain;
    PieceTask *task;
    void *context;
} Loop;

typedef struct {
    _Alignas(CACHE_LINE) _Atomic int64_t loops_posted;
    Loop loop; /* read only by a member that holds one of its pieces */
    int size;
    atomic_bool dismissed;
    _Alignas(CACHE_LINE) _Atomic int64_t pieces_done;
    atomic_int sleepers;
    pthread_mutex_t lock;
    pthread_cond_t wake;
    Share share[TEAM_MAX];
} Team;

static Team team = {.lock = PTHREAD_MUTEX_INITIALIZER, .wake = PTHREAD_COND_INITIALIZER};

/* Whether this thread may post loops: the team's first thread, outside any piece. */
static _Thread_local bool leading;

static void back_off(int *spins)
{
    if (*spins >= SPINS_BEFORE_YIELDING) {
        sched_yield();
        return;
    }
    ++*spins;
#if defined(__x86_64__)
    __builtin_ia32_pause();
#elif defined(__aarch64__)
    __asm__ volatile("yield");
#endif
}

int64_t team_await(const _Atomic int64_t *counter, int64_t wanted)
{
    for (int spins = 0;; back_off(&spins)) {
        const int64_t value = atomic_load_explicit(counter, memory_order_acquire);
        if (value >= wanted)
            return value;
    }
}

static void run_piece(const Loop *loop, int64_t index, int member)
{
    const int64_t begin = index * loop->grain;
    loop->task(loop->context, (Piece){begin, MIN(begin + loop->grain, loop->count), index, member});
}

static bool claim(Share *share, int64_t *index)
{
    uint64_t span = atomic_load(&share->span);
    while (span >> 32 < (uint32_t)span) {
        if (atomic_compare_exchange_weak(&share->span, &span, span + (UINT64_C(1) << 32))) {
            *index = (int64_t)(span >> 32);
            return true;
        }
    }
    return false;
}

static void run_pieces(int member, int size)
{
    int64_t done = 0, index;
    for (int k = 0; k < size; k++)
        for (; claim(&team.share[(member + k) % size], &index); done++)
            run_piece(&team.loop, index, member);
    if (done > 0)
        team.pieces_done += done;
}

static void sleep_until_posted(int64_t seen)
{
    pthread_mutex_lock(&team.lock);
    team.sleepers++;
    while (team.loops_posted == seen)
        pthread_cond_wait(&team.wake, &team.lock);
    team.sleepers--;
    pthread_mutex_unlock(&team.lock);
}

static void await_next_loop(int64_t seen)
{
    double idle_since = 0;
    for (int spins = 0; team.loops_posted == seen; back_off(&spins)) {
        if (spins < SPINS_BEFORE_YIELDING)
            continue;
        const double now = clock_seconds();
        if (idle_since == 0)
            idle_since = now;
        else if (now - idle_since > SECONDS_BEFORE_SLEEPING)
            sleep_until_posted(seen);
    }
}

static void post(void)
{
    team.loops_posted++;
    if (team.sleepers > 0) {
        pthread_mutex_lock(&team.lock);
        pthread_cond_broadcast(&team.wake);
        pthread_mutex_unlock(&team.lock);
    }
}

static void serve(int member, int size)
{
    for (;;) {
        const int64_t seen = team.loops_posted;
        if (team.dismissed)
            return;
        run_pieces(member, size);
        await_next_loop(seen);
    }
}

static Status lead(int size, Status (*body)(void *context), void *context)
{
    team.size = size;
    leading = true;
    const Status status = body(context);
    leading = false;
    team.dismissed = true;
    post();
    return status;
}

Status team_run(int threads, Status (*body)(void *context), void *context)
{
    if (threads <= 1 || omp_in_parallel())
        return body(context);
    Status status = OK;
    team.dismissed = false;
#pragma omp parallel num_threads(MIN(threads, TEAM_MAX))
    {
        if (omp_get_thread_num() == 0)
            status = lead(omp_get_num_threads(), body, context);
        else
            serve(omp_get_thread_num(), omp_get_num_threads());
    }
    return status;
}

int team_default_size(void)
{
    const double usable = getenv("OMP_NUM_THREADS") ? TEAM_MAX : fmin(quota_cores(), TEAM_MAX);
    return (int)fmin(omp_get_max_threads(), usable);
}

int team_size_for(int threads, Offset entries)
{
    return (int)MAX(1, MIN(threads, entries / ENTRIES_PER_THREAD));
}

int team_size(void)
{
    return leading ? team.size : 1;
}

/* Deals the pieces to the first `shares` members. With one share they start in order. */
static void run_loop(Loop loop, int shares)
{
    const int64_t pieces = divide_up(loop.count, loop.grain);
    if (pieces <= 1 || team_size() == 1) {
        for (int64_t index = 0; index < pieces; index++)
            run_piece(&loop, index, 0);
        return;
    }
    const int64_t goal = team.pieces_done + pieces;
    team.loop = loop;
    for (int m = 0; m < shares; m++) {
        const uint64_t next = (uint64_t)(pieces * m / shares);
        const uint64_t end = (uint64_t)(pieces * (m + 1) / shares);
        atomic_store_explicit(&team.share[m].span, next << 32 | end, memory_order_release);
    }
    post();
    leading = false;
    run_pieces(0, team.size);
    leading = true;
    team_await(&team.pieces_done, goal);
}

void parallel_for(int64_t count, int64_t grain, PieceTask *task, void *context)
{
    run_loop((Loop){count, grain, task, context}, team_size());
}

void parallel_pipeline(int64_t count, PieceTask *task, void *context)
{
    run_loop((Loop){count, 1, task, context}, 1);
}

typedef struct {
    FallibleTask *task;
    void *context;
    _Atomic int64_t first_failed;
    Status status;
    char message[MESSAGE_SIZE];
} Attempt;

static void attempt_piece(void *context, Piece piece)
{
    Attempt *attempt = context;
    if (piece.index > attempt->first_failed)
        return;
    const Status status = attempt->task(attempt->context, piece);
    if (status == OK)
        return;
    pthread_mutex_lock(&team.lock);
    if (piece.index < attempt->first_failed) {
        attempt->first_failed = piece.index;
        attempt->status = status;
        snprintf(attempt->message, sizeof attempt->message, "%s", failure_message());
    }
    pthread_mutex_unlock(&team.lock);
}

Status parallel_try(int64_t count, int64_t grain, FallibleTask *task, void *context)
{
    Attempt attempt = {.task = task, .context = context, .first_failed = INT64_MAX, .status = OK};
    parallel_for(count, grain, attempt_piece, &attempt);
    return attempt.status == OK ? OK : fail(attempt.status, "%s", attempt.message);
}
