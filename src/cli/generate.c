/* itsolve generate PROBLEM -o PREFIX */
#include "base/team.h"
#include "cli/commands.h"
#include "io/output.h"
#include "io/write.h"
#include "problems/problems.h"
#include "report/escape.h"

#include <string.h>

enum { MATRIX, RHS, SOLUTION, START, PARTS };

static const struct {
    const char *suffix, *key, *meaning;
} parts[PARTS] = {
    {"", "matrix", "the matrix"},
    {"_b", "rhs", "the right-hand side"},
    {"_x", "exact", "the solution, for --exact"},
    {"_x0", "x0", "the start, for --x0"},
};

typedef struct {
    Pool *pool;
    Spec problem;
    char name[SPEC_TEXT];
    char grid[48];
    System system;
    char *path[PARTS]; /* NULL for a file that is not written */
} Generation;

/* PREFIX may end in .mtx. Standard output takes the matrix alone. */
static Status name_files(const char *prefix, Generation *g)
{
    if (strcmp(prefix, "-") == 0)
        return pool_printf(g->pool, &g->path[MATRIX], "-");
    size_t length = strlen(prefix);
    if (length > 4 && strcmp(prefix + length - 4, ".mtx") == 0)
        length -= 4;
    if (length == 0 || prefix[length - 1] == '/')
        return fail(FAIL_USAGE, "-o needs the beginning of a file's name, such as %s%s", prefix,
                    g->problem.method->name);
    for (int part = 0; part < PARTS; part++)
        TRY(pool_printf(g->pool, &g->path[part], "%.*s%s.mtx", (int)length, prefix,
                        parts[part].suffix));
    return output_check(g->path[MATRIX]);
}

static Status generate(void *context)
{
    Generation *g = context;
    const System *system = &g->system;
    TRY(problem_generate(g->pool, &g->problem, &g->system));
    const Grid grid = system->grid;
    snprintf(g->grid, sizeof g->grid, grid.nz > 1 ? "%dx%dx%d" : "%dx%d", grid.nx, grid.ny,
             grid.nz);
    const Dense *const vector[PARTS] = {NULL, &system->b, &system->exact, &system->x0};
    for (int part = 0; part < PARTS; part++) {
        char *comment;
        if (vector[part] && vector[part]->columns == 0)
            g->path[part] = NULL;
        if (!g->path[part])
            continue;
        TRY(pool_printf(g->pool, &comment, "itsolve generate %s: %s\ngrid %s, x fastest", g->name,
                        parts[part].meaning, g->grid));
        if (vector[part])
            TRY(write_arrays(g->pool, g->path[part], vector[part], 1, comment));
        else
            TRY(write_matrix(g->pool, g->path[part], &system->a, system->mirrored, comment));
    }
    return OK;
}

static void print_fields(const Generation *g, FieldStyle style)
{
    const Csr *a = &g->system.a;
    Fields line = fields_begin(stdout, style);
    put_text(&line, "problem", g->name);
    put_integer(&line, "n", a->rows);
    put_integer(&line, "nnz", csr_entries(a));
    put_text(&line, "field", a->field == FIELD_COMPLEX ? "complex" : "real");
    put_text(&line, "grid", g->grid);
    for (int part = 0; part < PARTS; part++)
        put_text(&line, parts[part].key, g->path[part]);
    fields_end(&line);
}

static void print_text(const Generation *g)
{
    printf("%s: %d unknowns on a grid of %s, %lld entries\n", g->name, g->system.a.rows, g->grid,
           (long long)csr_entries(&g->system.a));
    for (int part = 0; part < PARTS; part++) {
        if (!g->path[part])
            continue;
        fputs("  ", stdout);
        print_safe(stdout, g->path[part]);
        printf("%*s  %s\n", (int)(strlen(parts[START].suffix) - strlen(parts[part].suffix)), "",
               parts[part].meaning);
    }
}

Status command_generate(Pool *pool, const Options *options, Status *reported)
{
    (void)reported;
    Generation g = {.pool = pool};
    TRY(options_expect_operands(options, 1, 1, "PROBLEM"));
    TRY(spec_parse(&problem_catalogue, options->operands.item[0], &g.problem));
    spec_format(&g.problem, g.name);
    if (!options->output)
        return fail(FAIL_USAGE, "generate needs -o PREFIX, to write PREFIX.mtx and PREFIX_b.mtx");
    TRY(name_files(options->output, &g));
    TRY(team_run(options->controls.threads, generate, &g));
    if (strcmp(g.path[MATRIX], "-") == 0)
        return OK;
    if (options->format == FORMAT_JSON) {
        print_fields(&g, FIELDS_JSON);
    } else if (options->format != FORMAT_TEXT) {
        print_fields(&g, FIELDS_CSV_HEADER);
        print_fields(&g, FIELDS_CSV_ROW);
    } else if (!options->quiet) {
        print_text(&g);
    }
    return OK;
}
