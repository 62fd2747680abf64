#include "petsc/setup.h"

#include "base/clock.h"

#include <string.h>

static void clear_option(void *name)
{
    PetscOptionsClearValue(NULL, name);
}

/* Ours are defaults: they yield to the user's, and last as long as `scratch`. */
static Status set_options(Pool *scratch, Setup *s)
{
    Translation *t = &s->translation;
    char text[MAX_OPTIONS * 2 * OPTION_TEXT] = "";
    for (int k = 0; k < t->options; k++) {
        char *name = t->option[k].name, value[OPTION_TEXT] = "";
        PetscBool given;
        TRY_PETSC(PetscOptionsHasName(NULL, NULL, name, &given));
        if (!given) {
            TRY(ranks_agree(pool_defer(scratch, clear_option, name)));
            TRY_PETSC(PetscOptionsSetValue(NULL, name, t->option[k].value));
        }
        /* Reading it also keeps it from being reported as unused. */
        TRY_PETSC(PetscOptionsGetString(NULL, NULL, name, value, sizeof value, NULL));
        const size_t used = strlen(text);
        snprintf(text + used, sizeof text - used, " %s %s", name, value);
    }
    return ranks_agree(note(&s->notes, NOTE_REASON, "PETSc %d.%d.%d on %d rank%s runs%s",
                            PETSC_VERSION_MAJOR, PETSC_VERSION_MINOR, PETSC_VERSION_SUBMINOR,
                            ranks_count(), ranks_count() == 1 ? "" : "s", text));
}

static Mat counted(Mat shell)
{
    Setup *s;
    MatShellGetContext(shell, &s);
    s->products++;
    return s->a;
}

static PetscErrorCode multiply(Mat shell, Vec x, Vec y)
{
    return MatMult(counted(shell), x, y);
}

static PetscErrorCode multiply_transposed(Mat shell, Vec x, Vec y)
{
    return MatMultTranspose(counted(shell), x, y);
}

/* The accelerator sees A through a shell that counts its products; the preconditioner sees A. */
static Status create_solver(const Distributed *system, Setup *s)
{
    Mat shell;
    TRY_PETSC(MatCreateShell(PETSC_COMM_WORLD, system->rows, system->rows, system->n, system->n, s,
                             &shell));
    TRY(pool_keep_object(s->pool, shell));
    TRY_PETSC(MatShellSetOperation(shell, MATOP_MULT, (void (*)(void))multiply));
    TRY_PETSC(
        MatShellSetOperation(shell, MATOP_MULT_TRANSPOSE, (void (*)(void))multiply_transposed));
    TRY_PETSC(KSPCreate(PETSC_COMM_WORLD, &s->ksp));
    TRY(pool_keep_object(s->pool, s->ksp));
    TRY_PETSC(KSPSetOperators(s->ksp, shell, s->a));
    TRY_PETSC_AS(FAIL_USAGE, KSPSetFromOptions(s->ksp));
    return OK;
}

/* PETSc's Jacobi would put 1 for a zero, and BoomerAMG would skip the row. */
static Status check_diagonal(const Distributed *system, const Spec *preconditioner)
{
    const Index zeros = system->properties.zero_diagonals;
    if (zeros > 0 && (spec_names(preconditioner, "jacobi") || spec_names(preconditioner, "amg")))
        return fail(FAIL_METHOD,
                    "%s divides by the diagonal, which has %d zero%s; try -p lu, or no options",
                    preconditioner->method->name, zeros, zeros == 1 ? "" : "s");
    return OK;
}

/* A failed factorisation is no error to PETSc, but a flag on the rank where it failed. */
static Status check_factors(PC pc)
{
    PCFailedReason reason;
    TRY_PETSC(PCGetFailedReasonRank(pc, &reason));
    if (reason == PC_NOERROR)
        return ranks_agree(OK);
    if (reason == PC_FACTOR_OUTMEMORY)
        return ranks_agree(fail(FAIL_MEMORY, "out of memory for PETSc's factors"));
    return ranks_agree(fail(FAIL_METHOD, "PETSc could not build the preconditioner (%s)",
                            PCFailedReasons[reason]));
}

static Status build(const Distributed *system, Setup *s)
{
    Pool *scratch;
    PC pc;
    TRY(check_diagonal(system, &s->translation.plan.preconditioner));
    TRY(ranks_agree(pool_create(s->pool, &scratch)));
    TRY(set_options(scratch, s));
    TRY(create_solver(system, s));
    TRY_PETSC(KSPGetPC(s->ksp, &pc));
    TRY_PETSC(PCSetUseAmat(pc, PETSC_FALSE));
    if (s->translation.local.method) {
        TRY_PETSC(PCSetUp(pc));
        TRY(subdomains_set_up(system, s));
    }
    TRY_PETSC(KSPSetUp(s->ksp));
    TRY_PETSC(KSPSetUpOnBlocks(s->ksp));
    pool_free(scratch);
    return check_factors(pc);
}

static bool serves(const Setup *s, const Plan *plan)
{
    const Plan *built = &s->translation.plan;
    return plan_shares_setup(built, plan) && built->side == plan->side &&
           spec_equal(&built->accelerator, &plan->accelerator);
}

static Status create(const Distributed *system, const Translation *translation, Pool *pool,
                     Setup **setup)
{
    Setup *s;
    TRY(ranks_agree(ALLOCATE(pool, s, 1)));
    *s = (Setup){pool, *translation, system->a, .notes = {.pool = pool}, .entries = -1};
    TRY(build(system, s));
    *setup = s;
    return OK;
}

Status setup_find(Distributed *system, const Translation *translation, Setup **setup)
{
    *setup = system->setup;
    if (*setup && serves(*setup, &translation->plan))
        return OK;
    pool_free(*setup ? (*setup)->pool : NULL);
    *setup = system->setup = NULL;
    const double start = clock_seconds();
    for (Translation tried = *translation;;) {
        Pool *pool;
        TRY(ranks_agree(pool_create(system->pool, &pool)));
        const Status status = create(system, &tried, pool, setup);
        if (status == OK)
            break;
        pool_free(pool);
        if (status != FAIL_MEMORY || !translation_add_room(&tried))
            return status;
    }
    (*setup)->seconds = clock_seconds() - start;
    system->setup = *setup;
    return OK;
}
