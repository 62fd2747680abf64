/* PETSc's objects among our pools and arrays. */
#include "petsc/distributed.h"

static void destroy(void *object)
{
    PetscObjectDestroy(&(PetscObject){object});
}

/* pool_defer would destroy at once on the rank that fails, and destroying is collective. */
static void destroy_if_set(void *slot)
{
    void **object = slot;
    if (*object)
        destroy(*object);
}

static Status make_slot(Pool *pool, void ***slot)
{
    TRY(ALLOCATE_ZEROED(pool, *slot, 1));
    return pool_defer(pool, destroy_if_set, *slot);
}

Status pool_keep_object(Pool *pool, void *object)
{
    void **slot;
    const Status status = ranks_agree(make_slot(pool, &slot));
    if (status == OK)
        *slot = object;
    else
        destroy(object);
    return status;
}

Status pool_wrap_vector(Pool *pool, Index rows, const double *numbers, Vec *vector)
{
    TRY_PETSC(VecCreateMPIWithArray(PETSC_COMM_WORLD, 1, rows, PETSC_DETERMINE, numbers, vector));
    return pool_keep_object(pool, *vector);
}

/* PETSc's indices have 32 or 64 bits, as it was configured. */
static Status widen_indices(Pool *pool, const Csr *own, PetscInt **start, PetscInt **column)
{
    if (csr_entries(own) > PETSC_MAX_INT)
        return fail(FAIL_MEMORY,
                    "a rank has more entries than this PETSc can count; use more ranks");
    TRY(ALLOCATE(pool, *start, (Offset)own->rows + 1));
    for (Offset i = 0; i <= own->rows; i++)
        (*start)[i] = (PetscInt)own->start[i];
    *column = (PetscInt *)own->column;
    if (sizeof(PetscInt) == sizeof(Index))
        return OK;
    TRY(ALLOCATE(pool, *column, csr_entries(own)));
    for (Offset k = 0; k < csr_entries(own); k++)
        (*column)[k] = own->column[k];
    return OK;
}

Status pool_copy_matrix(Pool *pool, const Csr *own, Index block, Mat *a)
{
    Pool *scratch;
    PetscInt *start = NULL, *column = NULL;
    TRY(ranks_agree(pool_create(pool, &scratch)));
    TRY(ranks_agree(widen_indices(scratch, own, &start, &column)));
    TRY_PETSC(MatCreate(PETSC_COMM_WORLD, a));
    TRY(pool_keep_object(pool, *a));
    TRY_PETSC(MatSetSizes(*a, own->rows, own->rows, own->columns, own->columns));
    TRY_PETSC(MatSetBlockSize(*a, block));
    TRY_PETSC(MatSetType(*a, MATAIJ));
    /* MATAIJ is sequential on one rank; the call for the other type does nothing. */
    TRY_PETSC(MatSeqAIJSetPreallocationCSR(*a, start, column, own->value));
    TRY_PETSC(MatMPIAIJSetPreallocationCSR(*a, start, column, own->value));
    pool_free(scratch);
    return OK;
}

PetscErrorCode view_rows(Mat a, RowsView *view)
{
    PetscMemType memory;
    PetscScalar *value;
    PetscCall(MatGetLocalSize(a, &view->rows, NULL));
    PetscCall(MatSeqAIJGetCSRAndMemType(a, &view->start, &view->column, &value, &memory));
    view->value = value;
    return 0;
}
