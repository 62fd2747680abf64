/* What users of PETSc and Lis type, answered with our spelling. Both functions give FAIL_USAGE for
 * a spelling that they know, and OK for anything else. */
#ifndef ITSOLVE_CLI_SPELLINGS_H
#define ITSOLVE_CLI_SPELLINGS_H

#include "base/method.h"
#include "base/status.h"

/* Also knows a long option of ours behind one dash, which getopt_long would take for a letter and
 * its value. `next` is the following argument, or NULL. */
Status spellings_refuse_option(const char *word, const char *next);

/* Also knows an accelerator named as a preconditioner, and the reverse. */
Status spellings_refuse_method(const Catalogue *catalogue, const char *text);

#endif
