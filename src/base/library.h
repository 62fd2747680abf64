/* Shared libraries that most runs do not need are loaded on first use. Linking them would cost
 * every run their start-up: several milliseconds, and a threaded BLAS's pool of threads. */
#ifndef ITSOLVE_BASE_LIBRARY_H
#define ITSOLVE_BASE_LIBRARY_H

#include "base/status.h"

/* Opens a library for the rest of the process. Fails with `status`, naming the Debian package. */
Status library_open(const char *file, const char *package, Status status, void **library);

/* Looks up a function. `function` is the address of a function pointer. */
Status library_function(void *library, const char *name, Status status, void *function);

/* Declares a member for one function of a library, typed by the library's own header. */
#define LIBRARY_MEMBER(name) __typeof__ (&(name))(name)

#endif
