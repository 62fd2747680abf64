#include "config.h"

#include "cli/commands.h"
#include "cli/signals.h"
#include "kernel/simd.h"
#include "report/terminal.h"
#include "solve/engine.h"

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
        command_solve, command_info, command_spectrum, command_generate, command_list};
    Options options;
    TRY(options_parse(pool, argc, argv, &options));
    const char *simd = getenv("ITSOLVE_SIMD");
    if (simd && *simd && simd_select(simd) != OK)
        return fail(FAIL_USAGE, "ITSOLVE_SIMD: %s", failure_message());
    if (options.help)
        print_help(options.command);
    else if (options.version)
        puts("itsolve " ITSOLVE_VERSION);
    else
        TRY(bodies[options.command](pool, &options, reported));
    return flush_stdout();
}

int main(int argc, char **argv)
{
    setvbuf(stderr, NULL, _IOLBF, BUFSIZ);
    signals_install();
    Pool *pool = NULL;
    Status reported = OK, status = pool_create(NULL, &pool);
    if (status == OK)
        status = run(pool, argc, argv, &reported);
    fflush(stdout);
    if (status != OK && engine_speaks())
        print_error("%s", failure_message());
    pool_free(pool);
    return engine_close(exit_status(MAX(status, reported)));
}
