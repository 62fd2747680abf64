#include "cli/commands.h"

Status command_info(Pool *pool, const Options *options, Status *reported)
{
    (void)pool;
    (void)options;
    (void)reported;
    return fail(FAIL_USAGE, "info is not implemented yet");
}
