#include "base/library.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

Status library_open(const char *file, const char *package, Status status, void **library)
{
    /* A threaded BLAS would fight the team for cores, and its sums depend on its thread count. */
    if (setenv("OPENBLAS_NUM_THREADS", "1", 1) != 0)
        return fail(FAIL_MEMORY, "out of memory");
    *library = dlopen(file, RTLD_LAZY | RTLD_LOCAL);
    if (!*library)
        return fail(status, "this needs the package %s (%s)", package, dlerror());
    return OK;
}

Status library_function(void *library, const char *name, Status status, void *function)
{
    void *address = dlsym(library, name);
    if (!address)
        return fail(status, "%s", dlerror());
    memcpy(function, &address, sizeof address);
    return OK;
}
