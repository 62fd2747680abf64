#include "config.h"

#include "cli/commands.h"
#include "kernel/simd.h"
#include "report/terminal.h"

#include <stdlib.h>

static int exit_status(Status status)
{
    static const int statuses[] = {[OK] = 0,         [FAIL_METHOD] = 1, [FAIL_USAGE] = 2,
                                   [FAIL_INPUT] = 3, [FAIL_MEMORY] = 4, [FAIL_OUTPUT] = 4};
    return statuses[status];
}

static Status run(Pool *pool, int argc, char **argv, Status *reported)
{
    static CommandBody *const bodies[COMMAND_COUNT] = {
        command_solve, command_info, command_spectrum, command_generate, command_solve};
    Options options;
    TRY(options_parse(pool, argc, argv, &options));
    const char *simd = getenv("ITSOLVE_SIMD");
    if (simd && *simd)
        TRY(simd_select(simd));
    if (options.version)
        puts("itsolve " ITSOLVE_VERSION);
    else
        TRY(bodies[options.command](pool, &options, reported));
    return flush_stdout();
}

int main(int argc, char **argv)
{
    Pool *pool = NULL;
    Status reported = OK, status = pool_create(NULL, &pool);
    if (status == OK)
        status = run(pool, argc, argv, &reported);
    if (status != OK)
        print_error("%s", failure_message());
    pool_free(pool);
    return exit_status(MAX(status, reported));
}
