/* The commands, one a file. */
#ifndef ITSOLVE_CLI_COMMANDS_H
#define ITSOLVE_CLI_COMMANDS_H

#include "cli/options.h"

/* main prints the message of a failure, makes it the exit status, and flushes stdout. A command
 * that has reported failures itself and gone on gives OK, and leaves the gravest in `*reported`;
 * FAIL_METHOD stands for a run that did not converge. */
typedef Status CommandBody(Pool *pool, const Options *options, Status *reported);

CommandBody command_solve, command_info, command_spectrum, command_generate, command_list;

void print_help(Command command);

/* One line for each option that the command takes; for COMMAND_COUNT, each that there is. */
void print_options(Command command);

#endif
