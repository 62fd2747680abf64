/* The checks on a solve's outputs, made before any work. */
#ifndef ITSOLVE_CLI_OUTPUTS_H
#define ITSOLVE_CLI_OUTPUTS_H

#include "cli/plans.h"

/* Refuses outputs that cannot be written, or that would overwrite an input or each other. */
Status outputs_check(Pool *pool, const Options *options, const Plans *plans);

/* Whether -o, --history or --plot goes to standard output, so that the report must not. */
bool outputs_take_stdout(const Options *options);

/* Whether any goes elsewhere. */
bool outputs_include_file(const Options *options);

#endif
