#include "transform/stage.h"

Status stage_reduce(Pool *pool, const Stage *before, Stage *stage)
{
    (void)pool;
    (void)before;
    (void)stage;
    return fail(FAIL_USAGE, "--reduce is not implemented yet");
}
