#include "cli/spellings.h"

#include "accel/accel.h"
#include "cli/option_table.h"
#include "precond/precond.h"
#include "transform/order.h"

#include <string.h>
#include <strings.h>

typedef struct {
    const char *theirs;
    const char *ours;
    const char *example;        /* of the value that follows `ours`; NULL if none does */
    const Catalogue *catalogue; /* if that value names a method */
} ForeignOption;

static const ForeignOption foreign_options[] = {
    {"ksp_type", "-a ", "cg", &accel_catalogue},
    {"pc_type", "-p ", "ilu", &precond_catalogue},
    {"pc_factor_mat_ordering_type", "-r ", "rcm", &order_catalogue},
    {"ksp_rtol", "-t ", "T", NULL},
    {"ksp_atol", "--atol ", "T", NULL},
    {"ksp_max_it", "-m ", "N", NULL},
    {"ksp_pc_side", "--side ", "left", NULL},
    {"ksp_gmres_restart", "-a gmres:", "M", NULL},
    {"ksp_bcgsl_ell", "-a bicgstab:", "L", NULL},
    {"ksp_richardson_scale", "-a none:damping=", "D", NULL},
    {"ksp_initial_guess_nonzero", "-x FILE", NULL, NULL},
    {"ksp_diagonal_scale", "-s diagonal", NULL, NULL},
    {"ksp_monitor", "-f text, which is the default", NULL, NULL},
    {"ksp_converged_reason", "-q, which prints the outcome without the history", NULL, NULL},
    {"ksp_monitor_true_residual", "--true-residual", NULL, NULL},
    {"ksp_view_solution", "-o FILE", NULL, NULL},
    {"ksp_view_eigenvalues", "itsolve spectrum", NULL, NULL},
    {"pc_factor_levels", "-l ", "K", NULL},
    {"pc_factor_shift_amount", "-p ilu:shift=", "S", NULL},
    {"pc_sor_omega", "-p sor:", "OMEGA", NULL},
    {"pc_sor_symmetric", "-p ssor", NULL, NULL},
    {"pc_hypre_type", "-p amg", NULL, NULL},
    {"log_view", "-f json", NULL, NULL},
    /* Lis */
    {"i", "-a ", "cg", &accel_catalogue},
    {"maxiter", "-m ", "N", NULL},
    {"restart", "-a gmres:", "M", NULL},
    {"ell", "-a bicgstab:", "L", NULL},
    {"irestart", "-a idr:", "S", NULL},
    {"omega", "-a none -p sor:", "OMEGA", NULL},
    {"ssor_omega", "-p ssor:", "OMEGA", NULL},
    {"ilu_fill", "-l ", "K", NULL},
    {"initx_zeros", "-x zero, or -x FILE", NULL, NULL},
    {"conv_cond", "--norm, --stop and --atol", NULL, NULL},
    {"print", "--history FILE, or -q for no history", NULL, NULL},
    {"omp_num_threads", "-j ", "N", NULL},
    /* SciPy and MATLAB */
    {"rtol", "-t ", "T", NULL},
    {"maxit", "-m ", "N", NULL},
};

static const struct {
    const Catalogue *catalogue;
    const char *theirs, *ours;
} foreign_methods[] = {
    {&accel_catalogue, "bcgs", "bicgstab"},
    {&accel_catalogue, "bcgsl", "bicgstab:2"},
    {&accel_catalogue, "bicgstabl", "bicgstab:2"},
    {&accel_catalogue, "idrs", "idr"},
    {&accel_catalogue, "idr1", "idr:1"},
    {&accel_catalogue, "pcg", "cg"},
    {&accel_catalogue, "cgls", "cgnr"},
    {&accel_catalogue, "preonly", "none -p lu"},
    {&precond_catalogue, "icc", "ic"},
    {&precond_catalogue, "ichol", "ic"},
    {&precond_catalogue, "ic0", "ic:0"},
    {&precond_catalogue, "ilu0", "ilu:0"},
    {&precond_catalogue, "iluk", "ilu -l K"},
    {&precond_catalogue, "iluc", "ilut"},
    {&precond_catalogue, "cholesky", "lu"},
    {&precond_catalogue, "eisenstat", "ssor"},
    {&precond_catalogue, "pbjacobi", "jacobi:block=N"},
    {&precond_catalogue, "bjacobi", "schwarz:overlap=0"},
    {&precond_catalogue, "asm", "schwarz"},
    {&precond_catalogue, "gasm", "schwarz"},
    {&precond_catalogue, "gamg", "amg"},
    {&precond_catalogue, "hypre", "amg"},
    {&precond_catalogue, "boomeramg", "amg"},
    {&precond_catalogue, "ml", "amg"},
    {&precond_catalogue, "saamg", "amg"},
    {&precond_catalogue, "mg", "gmg"},
};

static const char *our_method(const Catalogue *catalogue, const char *name)
{
    for (size_t k = 0; k < COUNT_OF(foreign_methods); k++)
        if (foreign_methods[k].catalogue == catalogue &&
            strcasecmp(foreign_methods[k].theirs, name) == 0)
            return foreign_methods[k].ours;
    return NULL;
}

static Status answer(const ForeignOption *option, const char *word, const char *given)
{
    const char *value = !option->example ? "" : given && given[0] != '-' ? given : option->example;
    const char *lead = "";
    if (option->catalogue && !catalogue_find(option->catalogue, value)) {
        const char *ours = our_method(option->catalogue, value);
        if (!ours && option->catalogue == &accel_catalogue &&
            catalogue_find(&precond_catalogue, value))
            lead = "none -p ";
        else
            value = ours ? ours : "NAME, with a name from 'itsolve list'";
    }
    return fail(FAIL_USAGE, "%s is another solver's option; here it is %s%s%s", word, option->ours,
                lead, value);
}

Status spellings_refuse_option(const char *word, const char *next)
{
    if (word[0] != '-')
        return OK;
    const bool is_long = word[1] == '-';
    const char *start = word + 1 + is_long, *equals = strchr(start, '=');
    char name[64];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(start, "="), start);
    for (const Option *option = option_table; option->name; option++) {
        if (is_long && strncmp(option->name, name, strlen(name)) == 0)
            return OK;
        if (strcmp(option->name, name) == 0)
            return fail(FAIL_USAGE, "%s needs two dashes: --%s", word, start);
    }
    for (size_t k = 0; k < COUNT_OF(foreign_options); k++)
        if (strcmp(foreign_options[k].theirs, name) == 0)
            return answer(&foreign_options[k], word, equals ? equals + 1 : next);
    if (strncmp(name, "ksp_", 4) == 0 || strncmp(name, "pc_", 3) == 0 ||
        strncmp(name, "mat_", 4) == 0 || strncmp(name, "sub_", 4) == 0)
        return fail(FAIL_USAGE,
                    "%s is an option of PETSc; 'itsolve list' shows our parameters, and "
                    "--petsc-options hands it to PETSc itself",
                    word);
    return OK;
}

Status spellings_refuse_method(const Catalogue *catalogue, const char *text)
{
    char name[64];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(text, ":"), text);
    if (catalogue_find(catalogue, name))
        return OK;
    const bool accelerator = catalogue == &accel_catalogue;
    const char *ours = our_method(catalogue, name);
    if (ours)
        return fail(FAIL_USAGE, "'%s' is another solver's name; here it is %s %s", name,
                    accelerator ? "-a" : "-p", ours);
    if (accelerator && catalogue_find(&precond_catalogue, name))
        return fail(FAIL_USAGE, "%s is a preconditioner: write -p %s, with -a none to run it alone",
                    name, text);
    if (catalogue == &precond_catalogue && catalogue_find(&accel_catalogue, name))
        return fail(FAIL_USAGE, "%s is an accelerator: write -a %s", name, text);
    return OK;
}
