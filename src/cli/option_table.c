#include "cli/option_table.h"

enum {
    SOLVE = 1 << COMMAND_SOLVE,
    RUNS = SOLVE | 1 << COMMAND_SPECTRUM,
    READS = RUNS | 1 << COMMAND_INFO,
    WRITES = SOLVE | 1 << COMMAND_GENERATE,
    ALL = (1 << COMMAND_COUNT) - 1,
};

#define AT(member) offsetof(Options, member)

const Option option_table[] = {
    {"accelerator", 'a', "LIST", VALUE_LIST, AT(accelerators), READS, "the outer iteration"},
    {"preconditioner", 'p', "LIST", VALUE_LIST, AT(preconditioners), READS, "the preconditioner"},
    {"method", 0, "LIST", VALUE_LIST, AT(methods), RUNS, "pairs, as in cg+ic,none+sor:1.8"},
    {"level", 'l', "K", VALUE_LIST, AT(levels), READS, "the level of fill, where -p names none"},
    {"order", 'r', "LIST", VALUE_LIST, AT(orders), READS, "the order of the unknowns"},
    {"scale", 's', "LIST", VALUE_LIST, AT(scales), READS, "the scaling of rows and columns"},
    {"side", 0, SIDE_WORDS, VALUE_LIST, AT(sides), RUNS, "where the preconditioner acts"},
    {"reduce", 0, NULL, VALUE_NONE, AT(reduce), RUNS, "eliminate the red unknowns exactly"},
    {"then", 0, "SPEC", VALUE_LIST, AT(then), RUNS, "a second preconditioner, in product"},
    {"plus", 0, "SPEC", VALUE_LIST, AT(plus), RUNS, "a second preconditioner, in sum"},
    {"inner", 0, "ACCEL:steps=N", VALUE_LIST, AT(inner), RUNS,
     "precondition by a secondary iteration"},
    {"grid", 0, "NXxNY[xNZ]", VALUE_GRID, AT(grid), READS, "the grid, x fastest"},
    {"tol", 't', "T", VALUE_REAL, AT(controls.tol), RUNS, "the relative tolerance"},
    {"atol", 0, "T", VALUE_REAL, AT(controls.atol), SOLVE, "the absolute tolerance"},
    {"norm", 0, "2|max|energy", VALUE_WORD, AT(controls.norm), SOLVE,
     "the norm of the stopping test"},
    {"stop", 0, "residual|error", VALUE_WORD, AT(controls.stop), SOLVE,
     "what the stopping test measures"},
    {"max-iterations", 'm', "N", VALUE_COUNT, AT(controls.max_iterations), RUNS,
     "the most iterations of a run"},
    {"max-time", 0, "S", VALUE_REAL, AT(controls.max_seconds), RUNS, "the most seconds of a run"},
    {"x0", 'x', "FILE", VALUE_TEXT, AT(x0), SOLVE, "the start; also zero, random[:SEED]"},
    {"exact", 'e', "FILE", VALUE_TEXT, AT(exact), SOLVE, "the known solution"},
    {"output", 'o', "FILE", VALUE_TEXT, AT(output), WRITES, "where to write the result"},
    {"format", 'f', "text|csv|summary|json", VALUE_WORD, AT(format), ALL, "the form of the report"},
    {"quiet", 'q', NULL, VALUE_NONE, AT(quiet), ALL, "print less"},
    {"history", 0, "FILE", VALUE_TEXT, AT(history), SOLVE, "write the history as CSV"},
    {"true-residual", 0, NULL, VALUE_NONE, AT(controls.true_residual), SOLVE,
     "recompute b - Ax for every row"},
    {"plot", 0, "FILE.svg", VALUE_TEXT, AT(plot), READS, "draw the result; also term"},
    {"plot-x", 0, "iterations|seconds|multiplications", VALUE_WORD, AT(plot_cost), SOLVE,
     "the measure of cost in the picture"},
    {"plot-y", 0, "both|residual|error", VALUE_WORD, AT(plot_measure), SOLVE,
     "which histories to draw"},
    {"zero-based", 0, NULL, VALUE_NONE, AT(zero_based), READS,
     "the files count rows and columns from 0"},
    {"each", 0, NULL, VALUE_NONE, AT(each), SOLVE | 1 << COMMAND_INFO, "every operand is a matrix"},
    {"threads", 'j', "N", VALUE_THREADS, AT(controls.threads), ALL, "the number of threads"},
    {"engine", 0, "native|petsc", VALUE_TEXT, AT(engine), SOLVE, "who does the work"},
    {"petsc-options", 0, "TEXT", VALUE_TEXT, AT(petsc_options), SOLVE, "options for PETSc itself"},
    {"help", 'h', NULL, VALUE_NONE, AT(help), ALL, "show a summary of the usage"},
    {"version", 'V', NULL, VALUE_NONE, AT(version), ALL, "show the version"},
    {0},
};

_Static_assert(COUNT_OF(option_table) <= MAX_OPTIONS, "raise MAX_OPTIONS");

const CommandText command_table[COMMAND_COUNT] = {
    {"solve", "MATRIX [RHS]", "solve Ax = b, or compare methods", "A.mtx b.mtx -o x.mtx"},
    {"info", "MATRIX", "what the matrix is, and what auto would do", "A.mtx --plot term"},
    {"spectrum", "MATRIX", "eigenvalues of the preconditioned operator", "-p none,ic,mic A.mtx"},
    {"generate", "PROBLEM -o PREFIX", "write a model problem", "poisson2d:100 -o model"},
    {"list", "[KIND] [NAME]", "methods and problems, with their parameters", "preconditioners"},
};
