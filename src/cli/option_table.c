#include "cli/option_table.h"

enum {
    SOLVE = 1 << COMMAND_SOLVE,
    SPECTRUM = 1 << COMMAND_SPECTRUM,
    RUNS = SOLVE | SPECTRUM,
    READS = RUNS | 1 << COMMAND_INFO,
    WRITES = SOLVE | 1 << COMMAND_GENERATE,
    ALL = (1 << COMMAND_COUNT) - 1,
};

#define AT(member) offsetof(Options, member)

const Option option_table[] = {
    {"accelerator", 'a', "LIST", VALUE_LIST, READS, AT(accelerators), "the outer iteration"},
    {"preconditioner", 'p', "LIST", VALUE_LIST, READS, AT(preconditioners), "the preconditioner"},
    {"method", 0, "LIST", VALUE_LIST, RUNS, AT(methods), "pairs, as in cg+ic,none+sor:1.8"},
    {"level", 'l', "K", VALUE_LIST, READS, AT(levels), "the level of fill, where -p names none"},
    {"order", 'r', "LIST", VALUE_LIST, READS, AT(orders), "the order of the unknowns"},
    {"scale", 's', "LIST", VALUE_LIST, READS, AT(scales), "the scaling of rows and columns"},
    {"side", 0, SIDE_WORDS, VALUE_LIST, RUNS, AT(sides), "where the preconditioner acts"},
    {"reduce", 0, NULL, VALUE_NONE, RUNS, AT(reduce), "eliminate the red unknowns exactly"},
    {"then", 0, "SPEC", VALUE_LIST, RUNS, AT(then), "a second preconditioner, in product"},
    {"plus", 0, "SPEC", VALUE_LIST, RUNS, AT(plus), "a second preconditioner, in sum"},
    {"inner", 0, "ACCEL:steps=N", VALUE_LIST, RUNS, AT(inner),
     "precondition by a secondary iteration"},
    {"grid", 0, "NXxNY[xNZ]", VALUE_GRID, READS, AT(grid), "the grid, x fastest"},
    {"tol", 't', "T", VALUE_REAL, RUNS, AT(controls.tol), "the relative tolerance"},
    {"atol", 0, "T", VALUE_REAL, RUNS, AT(controls.atol), "the absolute tolerance"},
    {"norm", 0, "2|max|energy", VALUE_WORD, RUNS, AT(controls.norm),
     "the norm of the stopping test"},
    {"stop", 0, "residual|error", VALUE_WORD, RUNS, AT(controls.stop),
     "what the stopping test measures"},
    {"max-iterations", 'm', "N", VALUE_COUNT, RUNS, AT(controls.max_iterations),
     "the most iterations of a run"},
    {"max-time", 0, "S", VALUE_REAL, RUNS, AT(controls.max_seconds), "the most seconds of a run"},
    {"x0", 'x', "FILE", VALUE_TEXT, RUNS, AT(x0), "the start; also zero, random[:SEED]"},
    {"exact", 'e', "FILE", VALUE_TEXT, RUNS, AT(exact), "the known solution"},
    {"output", 'o', "FILE", VALUE_TEXT, WRITES, AT(output), "where to write the result"},
    {"format", 'f', "text|csv|summary|json", VALUE_WORD, ALL, AT(format), "the form of the report"},
    {"quiet", 'q', NULL, VALUE_NONE, ALL, AT(quiet), "print less"},
    {"history", 0, "FILE", VALUE_TEXT, SOLVE, AT(history), "write the history as CSV"},
    {"true-residual", 0, NULL, VALUE_NONE, SOLVE, AT(controls.true_residual),
     "recompute b - Ax for every row"},
    {"plot", 0, "FILE.svg", VALUE_TEXT, READS, AT(plot), "draw the result; also term"},
    {"plot-x", 0, "iterations|seconds|multiplications", VALUE_WORD, SOLVE, AT(plot_cost),
     "the measure of cost in the picture"},
    {"plot-y", 0, "both|residual|error", VALUE_WORD, SOLVE, AT(plot_measure),
     "which histories to draw"},
    {"dense", 0, "N", VALUE_COUNT, SPECTRUM, AT(dense_limit),
     "spectrum: all eigenvalues up to this order"},
    {"zero-based", 0, NULL, VALUE_NONE, READS, AT(zero_based),
     "the files count rows and columns from 0"},
    {"each", 0, NULL, VALUE_NONE, SOLVE | 1 << COMMAND_INFO, AT(each), "every operand is a matrix"},
    {"threads", 'j', "N", VALUE_THREADS, ALL, AT(controls.threads), "the number of threads"},
    {"engine", 0, "native|petsc", VALUE_TEXT, SOLVE, AT(engine), "who does the work"},
    {"petsc-options", 0, "TEXT", VALUE_TEXT, SOLVE, AT(petsc_options), "options for PETSc itself"},
    {"help", 'h', NULL, VALUE_NONE, ALL, AT(help), "show a summary of the usage"},
    {"version", 'V', NULL, VALUE_NONE, ALL, AT(version), "show the version"},
    {0},
};

_Static_assert(COUNT_OF(option_table) <= MAX_OPTIONS, "raise MAX_OPTIONS");

const CommandText command_table[COMMAND_COUNT] = {
    {"solve", "MATRIX [RHS]", "solve Ax = b, or compare methods", "A.mtx b.mtx -o x.mtx"},
    {"info", "MATRIX", "what the matrix is, and what auto would do", "A.mtx --plot term"},
    {"spectrum", "MATRIX [RHS]", "eigenvalues of the preconditioned operator",
     "-p none,ic,mic A.mtx"},
    {"generate", "PROBLEM -o PREFIX", "write a model problem", "poisson2d:100 -o model"},
    {"list", "[KIND] [NAME]", "methods and problems, with their parameters", "preconditioners"},
};
