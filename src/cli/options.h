/* The command line, as plain data. */
#ifndef ITSOLVE_CLI_OPTIONS_H
#define ITSOLVE_CLI_OPTIONS_H

#include "io/load.h"
#include "report/fields.h"
#include "solve/job.h"

typedef enum {
    COMMAND_SOLVE,
    COMMAND_INFO,
    COMMAND_SPECTRUM,
    COMMAND_GENERATE,
    COMMAND_LIST,
    COMMAND_COUNT
} Command;

/* In the order of the words of --plot-x. */
typedef enum { ABSCISSA_ITERATIONS, ABSCISSA_SECONDS, ABSCISSA_MULTIPLICATIONS } Abscissa;

typedef struct {
    const char **item;
    int count;
} Words;

/* A path or a name that was not given is NULL. */
typedef struct {
    Command command;
    Words operands; /* without the command's name */

    /* The lists, cut at their commas. plans_expand reads them. */
    Words accelerators, preconditioners, levels, orders, scales, sides, then, plus, inner;
    bool reduce;

    Grid grid;
    Controls controls;
    const char *x0, *exact;
    bool zero_based, each;

    Format format;
    bool quiet;
    const char *output, *history, *plot;
    Abscissa abscissa;
    bool abscissa_given;

    const char *engine, *petsc_options;
    bool help, version;
} Options;

/* Refuses an option that the command does not take. */
Status options_parse(Pool *pool, int argc, char **argv, Options *options);

/* The files of MATRIX [RHS]; under --each, those of that operand. */
Inputs options_inputs(const Options *options, int operand);

/* Refuses too few or too many operands. `wanted` names them: "MATRIX [RHS]". */
Status options_expect_operands(const Options *options, int least, int most, const char *wanted);

/* The place of `text` among the words of "left|right|split", in any letter case. */
Status parse_word(const char *option, const char *words, const char *text, int *place);

#endif
