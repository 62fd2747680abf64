/* Failures: a Status travels up the calls, and its message waits in the thread. */
#ifndef ITSOLVE_BASE_STATUS_H
#define ITSOLVE_BASE_STATUS_H

#include "base/types.h"

typedef enum {
    OK,
    FAIL_METHOD, /* this method does not work on this matrix: becomes the result setup_failed */
    FAIL_USAGE,  /* a wrong option, name or parameter */
    FAIL_INPUT,  /* a file cannot be read or is not a valid system */
    FAIL_MEMORY,
    FAIL_OUTPUT,
} Status;

enum { MESSAGE_SIZE = 1024 };

/* `return fail(FAIL_INPUT, "%s:%d: ...", path, line);` An argument may be failure_message(). */
#define fail(status, ...) (failure_record(__VA_ARGS__), (status))

/* Returns from the calling function unless the call gives OK. Pools make that safe. */
#define TRY(call)                                                                                  \
    do {                                                                                           \
        const Status tried_ = (call);                                                              \
        if (tried_ != OK)                                                                          \
            return tried_;                                                                         \
    } while (0)

void failure_record(const char *format, ...) PRINTF_LIKE(1, 2);

/* The message of this thread's latest failure. */
const char *failure_message(void);

#endif
