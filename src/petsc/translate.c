#include "petsc/translate.h"

#include "accel/accel.h"
#include "precond/precond.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* PETSc allocates the whole Hessenberg matrix at once, so "never restart" needs a bound. */
enum { LONGEST_CYCLE = 1000 };

/* What MUMPS adds to its estimate of the factors, in per cent, for the fill that pivoting causes.
 */
#define MUMPS_ROOM "-mat_mumps_icntl_14"
enum { MOST_ROOM = 10000 };

#define BOOMER "-pc_hypre_boomeramg_"

enum { LEFT = 1, RIGHT = 2, INEXACT_NORM = 4, HIDES_ITERATE = 8, UNPRECONDITIONED_ONLY = 16 };

typedef struct {
    const char *name, *type;
    unsigned flags;
    const char *key, *option; /* what carries over, and as which option if it is one number */
    const char *fixed;        /* further options */
} Counterpart;

#define TRUE_NORM "-ksp_norm_type unpreconditioned"

/* The sides and norms are those that each type declares with KSPSetSupportedNorm; on the right, all
 * give the true norm. But in PETSc 3.18 bcgsl does not unwind its solution on the right, and cr
 * updates its unpreconditioned residual with the wrong sign. */
static const Counterpart accelerators[] = {
    {"none", "richardson", LEFT, "damping", "-ksp_richardson_scale", TRUE_NORM},
    {"chebyshev", "chebyshev", LEFT | HIDES_ITERATE, "min max", NULL, TRUE_NORM},
    {"cg", "cg", LEFT, .fixed = TRUE_NORM},
    {"fcg", "fcg", LEFT, .fixed = TRUE_NORM " -ksp_fcg_mmax 1 -ksp_fcg_truncation_type standard"},
    {"cr", "cr", LEFT, .fixed = ""},
    {"minres", "minres", LEFT, .fixed = ""},
    {"symmlq", "symmlq", LEFT | HIDES_ITERATE, .fixed = ""},
    {"cgnr", "cgne", LEFT | INEXACT_NORM, .fixed = ""},
    {"lsqr", "lsqr", LEFT | UNPRECONDITIONED_ONLY, .fixed = ""},
    {"gcr", "gcr", RIGHT, "restart", "-ksp_gcr_restart", ""},
    {"mr", "gcr", RIGHT, .fixed = "-ksp_gcr_restart 1"},
    {"gmres", "gmres", LEFT | RIGHT, "restart", "-ksp_gmres_restart",
     "-ksp_gmres_cgs_refinement_type refine_ifneeded"},
    {"fgmres", "fgmres", RIGHT, "restart", "-ksp_gmres_restart",
     "-ksp_gmres_cgs_refinement_type refine_ifneeded"},
    {"bicg", "bicg", LEFT, .fixed = TRUE_NORM},
    {"cgs", "cgs", LEFT | RIGHT, .fixed = ""},
    {"bicgstab", "bcgs", LEFT | RIGHT, "degree", NULL, ""},
    {"bicgstab", "bcgsl", LEFT, "degree", "-ksp_bcgsl_ell", ""},
    {"tfqmr", "tfqmr", LEFT | RIGHT | INEXACT_NORM, .fixed = ""},
};

/* Stands for a type that only PETSc has: "petsc:pipecg". */
static const Param foreign_params[] = {{"type", PARAM_TEXT, .help = "PETSc's name"}, {0}};
static const Method foreign = {
    "petsc", NULL, "named by --petsc-options", KEEPS_SYMMETRY | HAS_ADJOINT, foreign_params, true};

static PRINTF_LIKE(2, 3) void add_options(Translation *t, const char *format, ...)
{
    char text[MAX_OPTIONS * OPTION_TEXT], *rest;
    va_list values;
    va_start(values, format);
    vsnprintf(text, sizeof text, format, values);
    va_end(values);
    for (char *name = strtok_r(text, " ", &rest); name; name = strtok_r(NULL, " ", &rest)) {
        snprintf(t->option[t->options].name, OPTION_TEXT, "%s", name);
        snprintf(t->option[t->options++].value, OPTION_TEXT, "%s", strtok_r(NULL, " ", &rest));
    }
}

static Status refuse(const char *what, const char *name)
{
    return fail(FAIL_USAGE, "%s%s has no counterpart in the PETSc engine; --engine native has it",
                what, name);
}

static bool is_listed(const char *key, const char *list)
{
    for (const char *word = list; word && (word = strstr(word, key)); word++)
        if ((word == list || word[-1] == ' ') && strcspn(word, " ") == strlen(key))
            return true;
    return false;
}

/* The first key, but for those `allowed`, that was given a value other than its default. */
static const char *other_key(const Spec *spec, const char *allowed)
{
    for (const Param *p = spec->method->params; p && p->key; p++)
        if (spec_given(spec, p->key) && !is_listed(p->key, allowed) &&
            !(p->fallback && spec_is(spec, p->key, p->fallback)))
            return p->key;
    return NULL;
}

static Status refuse_other_keys(const Spec *spec, const char *allowed)
{
    const char *key = other_key(spec, allowed);
    if (!key)
        return OK;
    return fail(FAIL_USAGE,
                "the key '%s' of %s has no counterpart in the PETSc engine; see --petsc-options",
                key, spec->method->name);
}

Status refuse_compositions(const Plan *plan)
{
    const char *option = plan->reduce         ? "--reduce"
                         : plan->then.method  ? "--then"
                         : plan->plus.method  ? "--plus"
                         : plan->inner.method ? "--inner"
                                              : NULL;
    return option ? refuse("", option) : OK;
}

static const Counterpart *counterpart_of(const Spec *spec)
{
    for (const Counterpart *c = accelerators; c < accelerators + COUNT_OF(accelerators); c++)
        if (spec_names(spec, c->name))
            return c + (strcmp(c->type, "bcgs") == 0 && spec_integer(spec, c->key) > 1);
    return NULL;
}

static Status name_foreign(const char *type, Spec *spec)
{
    *spec = (Spec){.method = &foreign};
    return spec_set(spec, "type", "%s", type);
}

static Status adopt_accelerator(const char *type, Spec *spec)
{
    const Counterpart *named = counterpart_of(spec);
    if (named && strcmp(named->type, type) == 0)
        return OK;
    for (const Counterpart *c = accelerators; c < accelerators + COUNT_OF(accelerators); c++)
        if (strcmp(c->type, type) == 0 && spec_parse(&accel_catalogue, c->name, spec) == OK &&
            counterpart_of(spec) == c)
            return OK;
    return name_foreign(type, spec);
}

static Status given_option(const char *name, char value[OPTION_TEXT])
{
    value[0] = '\0';
    TRY_PETSC_AS(FAIL_USAGE, PetscOptionsGetString(NULL, NULL, name, value, OPTION_TEXT, NULL));
    return OK;
}

Status adopt_petsc_types(Plan *plan)
{
    char ksp[OPTION_TEXT], pc[OPTION_TEXT], sub_pc[OPTION_TEXT];
    TRY(given_option("-ksp_type", ksp));
    TRY(given_option("-pc_type", pc));
    TRY(given_option("-sub_pc_type", sub_pc));
    if (ksp[0])
        TRY(adopt_accelerator(ksp, &plan->accelerator));
    if (strcmp(pc, "gamg") == 0 && spec_names(&plan->preconditioner, "amg"))
        return OK;
    return pc[0] || sub_pc[0] ? name_foreign(pc[0] ? pc : "asm", &plan->preconditioner) : OK;
}

static Status translate_side(const Counterpart *c, Translation *t)
{
    const bool has_choice = spec_has_trait(&t->plan.accelerator, TAKES_SIDE);
    const Side asked = has_choice ? t->plan.side : SIDE_UNNAMED;
    const Side side = asked != SIDE_UNNAMED ? asked : c->flags & RIGHT ? SIDE_RIGHT : SIDE_LEFT;
    if (side == SIDE_SPLIT || !(c->flags & (side == SIDE_LEFT ? LEFT : RIGHT)))
        return refuse("with this accelerator, --side ", side_name(side));
    if (has_choice && side == SIDE_LEFT)
        t->plan.side = side;
    if (c->flags & RIGHT)
        add_options(t, "-ksp_pc_side %s", side_name(side));
    return OK;
}

/* The parameter is ours unless --petsc-options gives it too; the plan gets the one that counts. */
static Status translate_parameter(const Counterpart *c, Index n, Translation *t)
{
    Spec *spec = &t->plan.accelerator;
    char given[OPTION_TEXT];
    TRY(given_option(c->option, given));
    if (given[0])
        return spec_set(spec, c->key, "%s", given);
    const bool is_cycle = strcmp(c->key, "restart") == 0;
    const int steps = spec_integer(spec, c->key);
    if (is_cycle && (steps == 0 || steps > n)) {
        add_options(t, "%s %d", c->option, steps == 0 ? MIN(n, LONGEST_CYCLE) : n);
        return steps == 0 && n > LONGEST_CYCLE ? spec_set(spec, c->key, "%d", LONGEST_CYCLE) : OK;
    }
    add_options(t, "%s %.17g", c->option, spec_number(spec, c->key));
    return OK;
}

static Status translate_interval(const Spec *spec, Translation *t)
{
    const double least = spec_number(spec, "min"), most = spec_number(spec, "max");
    if (isnan(least) != isnan(most))
        return refuse("chebyshev with only one of min and max", "");
    if (isnan(least))
        add_options(t, "-ksp_chebyshev_esteig 0.9,0,0,1.1 -ksp_chebyshev_esteig_steps 30");
    else
        add_options(t, "-ksp_chebyshev_eigenvalues %.17g,%.17g", least, most);
    return OK;
}

static Status translate_accelerator(Index n, Translation *t)
{
    const Spec *spec = &t->plan.accelerator;
    if (spec->method == &foreign) {
        t->hides_iterate = true;
        return OK;
    }
    const Counterpart *c = counterpart_of(spec);
    if (!c)
        return refuse("the accelerator ", spec->method->name);
    if ((c->flags & UNPRECONDITIONED_ONLY) && !spec_names(&t->plan.preconditioner, "none"))
        return refuse("a preconditioned ", c->name);
    TRY(refuse_other_keys(spec, c->key));
    t->inexact_norm = c->flags & INEXACT_NORM;
    t->hides_iterate = c->flags & HIDES_ITERATE;
    add_options(t, "-ksp_type %s %s", c->type, c->fixed);
    if (c->option)
        TRY(translate_parameter(c, n, t));
    if (strcmp(c->type, "chebyshev") == 0)
        TRY(translate_interval(spec, t));
    if (strcmp(c->type, "bcgsl") == 0)
        t->stride = spec_integer(spec, c->key);
    return translate_side(c, t);
}

/* The number that the user gave, else `fallback`. */
static double given_number(const Spec *spec, const char *key, double fallback)
{
    return spec_given(spec, key) && !isnan(spec_number(spec, key)) ? spec_number(spec, key)
                                                                   : fallback;
}

/* PETSc's defaults coarsen so slowly that they suit only two dimensions. */
static void ask_for_boomeramg(const Spec *spec, Translation *t)
{
    add_options(t, "-pc_type hypre -pc_hypre_type boomeramg " BOOMER "interp_type ext+i");
    add_options(t, BOOMER "coarsen_type %s", spec_is(spec, "coarsening", "pmis") ? "PMIS" : "HMIS");
    add_options(t, BOOMER "P_max %g", given_number(spec, "keep", 4));
    add_options(t, BOOMER "agg_nl %g", given_number(spec, "aggressive", 1));
    if (!isnan(given_number(spec, "threshold", NAN)))
        add_options(t, BOOMER "strong_threshold %g", spec_number(spec, "threshold"));
    if (!isnan(given_number(spec, "sweeps", NAN)))
        add_options(t, BOOMER "grid_sweeps_all %d", spec_integer(spec, "sweeps"));
    if (spec_is(spec, "cycle", "w"))
        add_options(t, BOOMER "cycle_type W");
}

static Status translate_multigrid(Translation *t)
{
    Spec *spec = &t->plan.preconditioner;
    char type[OPTION_TEXT];
    TRY(given_option("-pc_type", type));
    if (type[0] || (!PetscDefined(HAVE_HYPRE) && spec_is(spec, "coarsening", "auto")))
        TRY(spec_set(spec, "coarsening", "aggregation"));
    if (spec_is(spec, "cycle", "f") || spec_is(spec, "cycle", "k"))
        return refuse("the multigrid cycle ", spec_text(spec, "cycle"));
    if (!spec_is(spec, "coarsening", "aggregation")) {
        ask_for_boomeramg(spec, t);
        return refuse_other_keys(spec, "coarsening keep aggressive threshold cycle sweeps");
    }
    add_options(t, "-pc_type gamg");
    if (spec_is(spec, "cycle", "w"))
        add_options(t, "-pc_mg_cycle_type w");
    return refuse_other_keys(spec, "coarsening cycle");
}

static Status translate_lu(Translation *t)
{
    const char *package = PetscDefined(HAVE_MUMPS)          ? "mumps"
                          : PetscDefined(HAVE_SUPERLU_DIST) ? "superlu_dist"
                                                            : NULL;
    if (!package)
        return fail(FAIL_USAGE, "lu needs a PETSc that was built with MUMPS or SuperLU_DIST");
    TRY(refuse_other_keys(&t->plan.preconditioner, NULL));
    add_options(t, "-pc_type lu -pc_factor_mat_solver_type %s", package);
    if (PetscDefined(HAVE_MUMPS))
        add_options(t, MUMPS_ROOM " 100");
    return OK;
}

bool translation_add_room(Translation *t)
{
    for (int k = 0; k < t->options; k++) {
        const long room = strtol(t->option[k].value, NULL, 10);
        if (strcmp(t->option[k].name, MUMPS_ROOM) == 0 && room < MOST_ROOM) {
            snprintf(t->option[k].value, OPTION_TEXT, "%ld", 4 * room);
            return true;
        }
    }
    return false;
}

/* A rank's block is no grid, and does not have the user's row numbers. */
static bool suits_subdomain(const Spec *spec)
{
    return !spec_has_trait(spec, NEEDS_GRID) &&
           !(spec_takes(spec, "block") && spec_is(spec, "block", "line")) &&
           !(spec_takes(spec, "pattern") && spec_given(spec, "pattern"));
}

static Status read_schwarz(const Spec *spec, Translation *t, bool *additive, int *overlap)
{
    if (spec_is(spec, "form", "multiplicative") || spec_is(spec, "form", "symmetric"))
        return refuse("schwarz:form=", spec_text(spec, "form"));
    TRY(refuse_other_keys(spec, "overlap form local"));
    const bool takes_ic =
        !spec_given(spec, "local") && spec_has_trait(&t->plan.accelerator, NEEDS_HERMITIAN);
    *additive = spec_is(spec, "form", "auto") ? *additive : spec_is(spec, "form", "additive");
    *overlap = spec_integer(spec, "overlap");
    return spec_parse(&precond_catalogue, takes_ic ? "ic" : spec_text(spec, "local"), &t->local);
}

/* Overlap helps restricted Schwarz, which is not symmetric. The additive form counts the overlap
 * twice, so unless schwarz is named it has none. */
static Status translate_to_subdomains(Translation *t)
{
    const Spec *spec = &t->plan.preconditioner, *accelerator = &t->plan.accelerator;
    bool additive = spec_has_trait(accelerator, NEEDS_HERMITIAN) || accelerator->method == &foreign;
    int overlap = !additive && !spec_names(spec, "jacobi");
    char text[SPEC_TEXT];
    t->local = *spec;
    if (spec_names(spec, "schwarz"))
        TRY(read_schwarz(spec, t, &additive, &overlap));
    if (!suits_subdomain(&t->local))
        return refuse("the preconditioner ", spec_format(&t->local, text));
    if (spec_has_trait(accelerator, NEEDS_ADJOINT) && !spec_names(&t->plan.scale, "none"))
        return refuse("a scaling under ", accelerator->method->name);
    char given[OPTION_TEXT];
    TRY(given_option("-pc_asm_overlap", given));
    /* Without overlap, additive Schwarz is block Jacobi, which copies neither rows nor vectors. */
    if (overlap == 0 && !given[0])
        add_options(t, "-pc_type bjacobi");
    else
        add_options(t, "-pc_type asm -pc_asm_type %s -pc_asm_overlap %d",
                    additive ? "basic" : "restrict", overlap);
    return OK;
}

static Status translate_preconditioner(Translation *t)
{
    const Spec *spec = &t->plan.preconditioner;
    if (spec->method == &foreign)
        add_options(t, "-pc_type %s", spec_text(spec, "type"));
    else if (spec_names(spec, "none"))
        add_options(t, "-pc_type none");
    else if (spec_names(spec, "jacobi") && !other_key(spec, NULL))
        add_options(t, "-pc_type jacobi");
    else if (spec_names(spec, "amg"))
        TRY(translate_multigrid(t));
    else if (spec_names(spec, "lu"))
        TRY(translate_lu(t));
    else
        return translate_to_subdomains(t);
    if (spec_names(&t->plan.order, "natural") && spec_names(&t->plan.scale, "none"))
        return OK;
    return fail(FAIL_USAGE,
                "in the PETSc engine -r and -s act inside subdomains, and %s has none; try -p ilu",
                spec->method->name);
}

Status translate(const Distributed *system, const Plan *plan, Translation *translation)
{
    *translation = (Translation){.plan = *plan, .stride = 1};
    TRY(translate_accelerator(system->n, translation));
    return translate_preconditioner(translation);
}
