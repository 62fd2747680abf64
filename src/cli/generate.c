#include "cli/commands.h"

Status command_generate(Pool *pool, const Options *options, Status *reported)
{
    (void)pool;
    (void)options;
    (void)reported;
    return fail(FAIL_USAGE, "generate is not implemented yet");
}
