/* Parses a command line, one argument a line, and expands its lists and sweeps into plans. */
#include "fuzz.h"

#include "accel/accel.h"
#include "cli/plans.h"
#include "precond/precond.h"

#include <getopt.h>
#include <string.h>

enum { MOST_ARGUMENTS = 16, PLANS_CHECKED = 8 };

/* A method's spelling must read back as the same method. */
static void check_spelling(const Catalogue *catalogue, const Spec *spec)
{
    char text[SPEC_TEXT];
    Spec again;
    if (spec_is_open(spec))
        return;
    REQUIRE(spec_parse(catalogue, spec_format(spec, text), &again) == OK);
    REQUIRE(spec_equal(spec, &again));
}

static Status parse(Pool *pool, const uint8_t *data, size_t size)
{
    char *text, *argv[MOST_ARGUMENTS + 1] = {"itsolve"};
    TRY(ALLOCATE_ZEROED(pool, text, (int64_t)size + 1));
    memcpy(text, data, size);
    int argc = 1;
    while (text && argc < MOST_ARGUMENTS)
        argv[argc++] = strsep(&text, "\n");
    Options options;
    Plans plans;
    optind = 0;
    TRY(options_parse(pool, argc, argv, &options));
    TRY(plans_expand(pool, &options, &plans));
    for (int k = 0; k < MIN(plans.count, PLANS_CHECKED); k++) {
        check_spelling(&accel_catalogue, &plans.item[k].plan.accelerator);
        check_spelling(&precond_catalogue, &plans.item[k].plan.preconditioner);
    }
    return OK;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Pool *pool;
    REQUIRE(pool_create(NULL, &pool) == OK);
    const Status status = parse(pool, data, size);
    REQUIRE(status == OK || status == FAIL_USAGE);
    pool_free(pool);
    return 0;
}
