/* Our own preconditioners, with their orderings and scalings, inside PETSc's additive Schwarz. */
#include "petsc/setup.h"

#include "kernel/vector.h"
#include "solve/prepare.h"

typedef struct {
    System system;
    Solver solver;
    Prepared *prepared; /* NULL for a block without rows */
} Subdomain;

/* The transposed form relies on the transforms being permutations of rows and columns alike. */
static PetscErrorCode solve_block(PC pc, Application how, Vec in, Vec out)
{
    const Subdomain *block;
    const double *r;
    double *z;
    PetscCall(PCShellGetContext(pc, &block));
    const Prepared *p = block->prepared;
    if (!p)
        return 0;
    PetscCall(VecGetArrayRead(in, &r));
    PetscCall(VecGetArrayWrite(out, &z));
    double *y = p->stages > 0 ? block->system.b.value : z;
    operator_apply(p->m.inverse, how, prepared_down(p, r), y);
    const double *correction = prepared_up(p, r, y, z);
    if (correction != z)
        vector_copy(p->n, correction, z);
    PetscCall(VecRestoreArrayWrite(out, &z));
    return VecRestoreArrayRead(in, &r);
}

static PetscErrorCode apply(PC pc, Vec in, Vec out)
{
    return solve_block(pc, APPLY_WHOLE, in, out);
}

static PetscErrorCode apply_transposed(PC pc, Vec in, Vec out)
{
    return solve_block(pc, APPLY_ADJOINT, in, out);
}

static PetscErrorCode install(KSP ksp, Subdomain *block, RowsView *rows)
{
    PC pc;
    Mat a;
    PetscCall(KSPGetPC(ksp, &pc));
    PetscCall(PCSetType(pc, PCSHELL));
    PetscCall(PCShellSetName(pc, "itsolve"));
    PetscCall(PCShellSetContext(pc, block));
    PetscCall(PCShellSetApply(pc, apply));
    PetscCall(PCShellSetApplyTranspose(pc, apply_transposed));
    PetscCall(PCGetOperators(pc, NULL, &a));
    return view_rows(a, rows);
}

/* The values stay PETSc's. */
static Status as_csr(Pool *pool, RowsView rows, Csr *a)
{
    TRY(csr_begin(pool, (Index)rows.rows, (Index)rows.rows, FIELD_REAL, a));
    for (Index i = 0; i < a->rows; i++)
        a->start[i + 1] = rows.start[i + 1] - rows.start[i];
    TRY(csr_reserve(pool, a, false));
    for (Offset k = 0; k < csr_entries(a); k++)
        a->column[k] = (Index)rows.column[k];
    a->value = (double *)rows.value;
    return OK;
}

/* On one rank. */
static Status set_up_block(const Distributed *system, Setup *s, KSP ksp, Notes *notes)
{
    Subdomain *block;
    RowsView rows;
    TRY(ALLOCATE_ZEROED(s->pool, block, 1));
    if (install(ksp, block, &rows) != 0)
        return FAIL_METHOD;
    if (rows.rows == 0)
        return OK;
    TRY(as_csr(s->pool, rows, &block->system.a));
    TRY(dense_zeros(s->pool, block->system.a.rows, 1, FIELD_REAL, &block->system.b));
    block->system.mirrored = system->mirrored;
    block->solver = (Solver){.pool = s->pool, .system = &block->system, .without_matrix = true};
    solver_inspect(&block->solver);
    Plan plan = s->translation.plan;
    plan.preconditioner = s->translation.local;
    TRY(prepare(&block->solver, &plan, &block->prepared));
    s->entries += block->prepared->m.entries;
    return notes_append(notes, &block->prepared->notes);
}

Status subdomains_set_up(const Distributed *system, Setup *setup)
{
    PC pc;
    KSP *solvers;
    PetscInt blocks;
    PetscBool overlaps;
    TRY_PETSC(KSPGetPC(setup->ksp, &pc));
    TRY_PETSC(PetscObjectTypeCompare((PetscObject)pc, PCASM, &overlaps));
    TRY_PETSC((overlaps ? PCASMGetSubKSP : PCBJacobiGetSubKSP)(pc, &blocks, NULL, &solvers));

    Notes notes = {.pool = setup->pool};
    Status status = OK;
    setup->entries = 0;
    for (PetscInt k = 0; k < blocks && status == OK; k++)
        status = set_up_block(system, setup, solvers[k], &notes);
    char where[96];
    snprintf(where, sizeof where,
             "in the subdomain of rank %d, by its own row numbers: ", ranks_self());
    TRY(ranks_agree(status == OK ? OK : fail(status, "%s%s", where, failure_message())));
    setup->entries = ranks_sum(setup->entries);

    char name[SPEC_TEXT];
    TRY(ranks_agree(note(&setup->notes, NOTE_REASON,
                         "each subdomain of this additive Schwarz is solved by itsolve's %s",
                         spec_format(&setup->translation.local, name))));
    const int speaker = ranks_first(notes.first != NULL);
    snprintf(where, sizeof where, "in the subdomain of rank %d: ", speaker);
    return speaker < 0 ? OK : ranks_broadcast_notes(speaker, &notes, where, &setup->notes);
}
