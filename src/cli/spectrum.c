#include "cli/commands.h"

Status command_spectrum(Pool *pool, const Options *options, Status *reported)
{
    (void)pool;
    (void)options;
    (void)reported;
    return fail(FAIL_USAGE, "spectrum is not implemented yet");
}
