/* MPI's own errors are left fatal, as is its default, so its calls are not checked. */
#include "petsc/ranks.h"

#include "base/clock.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

/* Seconds for which a rank with an error from PETSc waits for the others to have one too. */
static const double PATIENCE = 5;

static int self, count;
static MPI_Comm together, in_distress;

static PetscErrorCode record_error(MPI_Comm comm, int line, const char *function, const char *file,
                                   PetscErrorCode code, PetscErrorType type, const char *message,
                                   void *context)
{
    (void)comm, (void)line, (void)file, (void)context;
    if (type == PETSC_ERROR_REPEAT)
        return code;
    char text[MESSAGE_SIZE];
    snprintf(text, sizeof text, "%s", message ? message : "an error");
    for (char *end = text; (end = strchr(end, '\n'));)
        *end = ' ';
    failure_record("PETSc's %s: %s", function ? function : "library", text);
    return code;
}

Status ranks_begin(void)
{
    MPI_Comm_dup(PETSC_COMM_WORLD, &together);
    MPI_Comm_dup(PETSC_COMM_WORLD, &in_distress);
    /* PetscInitialize has put a handler of its own on the parent. */
    MPI_Comm_set_errhandler(together, MPI_ERRORS_ARE_FATAL);
    MPI_Comm_rank(together, &self);
    MPI_Comm_size(together, &count);
    TRY_PETSC(PetscPushErrorHandler(record_error, NULL));
    return OK;
}

MPI_Comm ranks_world(void)
{
    return together;
}

int ranks_count(void)
{
    return count;
}

int ranks_self(void)
{
    return self;
}

int ranks_first(bool condition)
{
    int first = condition ? self : count;
    MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, together);
    return first < count ? first : -1;
}

void ranks_broadcast(int root, void *bytes, size_t size)
{
    MPI_Bcast(bytes, (int)size, MPI_BYTE, root, together);
}

Status ranks_share_failure(Status own)
{
    const int first = ranks_first(own != OK);
    if (first < 0)
        return OK;
    struct {
        Status status;
        char message[MESSAGE_SIZE];
    } failure = {own, ""};
    snprintf(failure.message, sizeof failure.message, "%s", failure_message());
    ranks_broadcast(first, &failure, sizeof failure);
    return fail(failure.status, "%s", failure.message);
}

Status ranks_broadcast_text(Pool *pool, int root, const char **text)
{
    const char *original = self == root ? *text : NULL;
    size_t size = original ? strlen(original) + 1 : 0;
    ranks_broadcast(root, &size, sizeof size);
    char *copy = NULL;
    if (size > 0) {
        TRY(ranks_agree(ALLOCATE(pool, copy, (int64_t)size)));
        if (original)
            memcpy(copy, original, size);
        ranks_broadcast(root, copy, size);
    }
    *text = copy;
    return OK;
}

Status ranks_broadcast_notes(int root, const Notes *found, const char *prefix, Notes *notes)
{
    for (const Note *next = self == root ? found->first : NULL;; next = next ? next->next : NULL) {
        NoteKind kind = next ? next->kind : NOTE_WARNING;
        const char *text = next ? next->text : NULL;
        TRY(ranks_broadcast_text(notes->pool, root, &text));
        if (!text)
            return OK;
        ranks_broadcast(root, &kind, sizeof kind);
        TRY(ranks_agree(note(notes, kind, "%s%s", prefix, text)));
        pool_release(text);
    }
}

int64_t ranks_sum(int64_t own)
{
    MPI_Allreduce(MPI_IN_PLACE, &own, 1, MPI_INT64_T, MPI_SUM, together);
    return own;
}

int64_t ranks_sum_before(int64_t own)
{
    int64_t through;
    MPI_Scan(&own, &through, 1, MPI_INT64_T, MPI_SUM, together);
    return through - own;
}

double ranks_max(double own)
{
    double largest = isnan(own) ? INFINITY : own;
    MPI_Allreduce(MPI_IN_PLACE, &largest, 1, MPI_DOUBLE, MPI_MAX, together);
    return largest;
}

double ranks_hypot(double own)
{
    const double largest = ranks_max(own);
    if (largest == 0 || isinf(largest))
        return largest;
    double squares = (own / largest) * (own / largest);
    MPI_Allreduce(MPI_IN_PLACE, &squares, 1, MPI_DOUBLE, MPI_SUM, together);
    return largest * sqrt(squares);
}

/* Higher ranks wait a little longer, so that of several with an error the lowest speaks. */
static bool all_are_in_distress(void)
{
    const double deadline = clock_seconds() + PATIENCE + log2(1 + self);
    MPI_Request request;
    int arrived = 0;
    MPI_Ibarrier(in_distress, &request);
    while (!arrived && clock_seconds() < deadline) {
        nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
        MPI_Test(&request, &arrived, MPI_STATUS_IGNORE);
    }
    return arrived;
}

bool ranks_petsc_failed(PetscErrorCode code)
{
    enum { EXIT_NOT_SOLVED = 1, EXIT_NO_MEMORY = 4 };
    const Status own = code == PETSC_ERR_MEM ? FAIL_MEMORY : FAIL_METHOD;
    if (own == FAIL_MEMORY)
        failure_record("out of memory in PETSc");
    if (!all_are_in_distress()) {
        fprintf(stderr, "itsolve: on rank %d: %s\n", self, failure_message());
        MPI_Abort(PETSC_COMM_WORLD, own == FAIL_MEMORY ? EXIT_NO_MEMORY : EXIT_NOT_SOLVED);
    }
    return ranks_agree(own) == FAIL_MEMORY;
}
