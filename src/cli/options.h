/* The command line, as plain data. */
#ifndef ITSOLVE_CLI_OPTIONS_H
#define ITSOLVE_CLI_OPTIONS_H

#include "io/load.h"
#include "report/fields.h"
#include "report/plot/plot.h"
#include "solve/job.h"

typedef enum {
    COMMAND_SOLVE,
    COMMAND_INFO,
    COMMAND_SPECTRUM,
    COMMAND_GENERATE,
    COMMAND_LIST,
    COMMAND_COUNT
} Command;

#define SIDE_WORDS "right|left|split"

typedef struct {
    const char **item;
    int count;
} Words;

/* A path or a name that was not given is NULL. */
typedef struct {
    Command command;
    Words operands; /* without the command's name */

    /* The lists, cut at their commas. plans_expand reads them. */
    Words accelerators, preconditioners, methods, levels, orders, scales, sides, then, plus, inner;
    bool reduce;

    int64_t dense_limit; /* at most INDEX_MAX */
    Grid grid;
    Controls controls;
    const char *x0, *exact;
    bool zero_based, each;

    Format format;
    bool quiet;
    const char *output, *history, *plot;
    PlotCost plot_cost;
    PlotMeasure plot_measure;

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
