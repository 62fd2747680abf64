/* What the fuzz targets share. Beyond the sanitizers' findings, a broken promise aborts. */
#ifndef ITSOLVE_TESTS_FUZZ_H
#define ITSOLVE_TESTS_FUZZ_H

#include "base/status.h"

#include <stdio.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define REQUIRE(condition) require(condition, #condition)

static inline void require(bool holds, const char *condition)
{
    if (holds)
        return;
    fprintf(stderr, "not so: %s\nlatest failure: %s\n", condition, failure_message());
    abort();
}

#endif
