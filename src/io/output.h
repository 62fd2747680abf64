/* Output files that appear whole or not at all: a regular file is written under a temporary name
 * and renamed. "-" is standard output; devices and pipes are written directly. Failures are
 * FAIL_OUTPUT. */
#ifndef ITSOLVE_IO_OUTPUT_H
#define ITSOLVE_IO_OUTPUT_H

#include "base/pool.h"

#include <stdio.h>

typedef struct Output Output;

/* Whether `path` could be written, tried before the work begins. Leaves nothing behind. */
Status output_check(const char *path);

/* Whether the two paths lead to one regular file, or would once it is made. */
bool same_file(const char *path, const char *other);

/* Whether `path` is "-", or leads to where standard output goes. */
bool output_is_stdout(const char *path);

/* If the pool is freed before output_commit, the temporary file is removed. */
Status output_open(Pool *pool, const char *path, Output **result);

FILE *output_stream(const Output *output);

/* For bulk data: fails at once, where writes to the stream are checked only in the end. */
Status output_write(Output *output, const void *bytes, size_t count);

/* Flushes, checks every write since the opening, and gives the file its name. */
Status output_commit(Output *output);

/* Removes the temporary files of all open outputs. Safe in a signal handler. */
void output_discard_all(void);

#endif
