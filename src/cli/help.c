#include "cli/commands.h"

#include "cli/option_table.h"

static const char usage[] =
    "itsolve solves sparse linear systems Ax = b from Matrix Market files.\n"
    "\n"
    "  itsolve A.mtx b.mtx -o x.mtx                 # no choices: it picks the method\n"
    "  itsolve -a cg -p ic -l 1 -t 1e-10 A.mtx      # one method, with b = A*1\n"
    "  itsolve -a gmres:30,bicgstab -p ilu,milu A.mtx --plot race.svg    # compare\n"
    "  itsolve -a cg -p ric:omega=0..1/0.05 -f summary A.mtx             # sweep\n"
    "\n"
    "Usage: itsolve [options] MATRIX [RHS]     itsolve [options] --each MATRIX...\n"
    "       itsolve info MATRIX                itsolve spectrum [options] MATRIX\n"
    "       itsolve list [KIND] [NAME]         itsolve generate PROBLEM -o PREFIX\n"
    "\n"
    "A LIST is NAME[:VALUE][:KEY=VALUE],... and a number may be FROM..TO[/STEP].\n"
    "  -a, --accelerator LIST     auto cg minres gmres:30 bicgstab none ...\n"
    "  -p, --preconditioner LIST  auto ic ilu:1 milu ilut amg sor:1.8 lu none ...\n"
    "  -l, --level K              the level of fill, where -p names none (0)\n"
    "  -r, --order LIST           natural rcm amd nd red-black multicolor ...\n"
    "  -s, --scale LIST           none diagonal ruiz matching auto\n"
    "  -t, --tol T                stop when |b - Ax| <= T |b| (1e-8)\n"
    "  -m, --max-iterations N     of each run (10000)\n"
    "  -x, --x0 FILE              the start; also zero, random[:SEED]\n"
    "  -e, --exact FILE           the known solution: adds the error to the history\n"
    "  -o, --output FILE          write the solution\n"
    "  -f, --format FORMAT        text, csv (the history), summary or json\n"
    "  -q, --quiet                no history\n"
    "  -j, --threads N            (OMP_NUM_THREADS, else the usable cores)\n"
    "      --plot FILE.svg|term   draw the result; see --plot-x and --plot-y\n"
    "Also: --method --side --reduce --then --plus --inner --grid --atol --norm --stop\n"
    "  --max-time --history --true-residual --zero-based --dense --engine\n"
    "  --petsc-options\n"
    "\n"
    "Exit status: 0 converged, 1 did not, 2 usage, 3 bad input, 4 memory or output.\n"
    "More: itsolve list options, itsolve COMMAND --help, --version, man itsolve\n";

void print_options(Command command)
{
    enum { COLUMN = 34 };
    for (const Option *option = option_table; option->name; option++) {
        if (command != COMMAND_COUNT && !option_suits(option, command))
            continue;
        int width = option->letter ? printf("  -%c, ", option->letter) : printf("      ");
        width += printf("--%s %s", option->name, option->value ? option->value : "");
        if (width > COLUMN) {
            putchar('\n');
            width = 0;
        }
        printf("%*s %s\n", COLUMN - width, "", option->summary);
    }
}

void print_help(Command command)
{
    const CommandText *text = &command_table[command];
    if (command == COMMAND_SOLVE) {
        fputs(usage, stdout);
        return;
    }
    printf("itsolve %s: %s.\n\n  itsolve %s %s\n\nUsage: itsolve %s [options] %s\n", text->name,
           text->summary, text->name, text->example, text->name, text->operands);
    print_options(command);
}
