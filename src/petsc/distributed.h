/* A system whose rows are spread over the ranks. */
#ifndef ITSOLVE_PETSC_DISTRIBUTED_H
#define ITSOLVE_PETSC_DISTRIBUTED_H

#include "petsc/ranks.h"
#include "solve/engine.h"

typedef struct {
    Pool *pool;
    Index n;
    Offset entries;

    /* This rank's rows in the user's numbering, for reading and writing. */
    Index first_row, own_rows;

    /* The rest is in the working numbering. */
    Mat a; /* the user's A, divided by `unit` */
    double unit;
    Index rows;            /* of this rank */
    Dense b, exact, x0;    /* as in a System */
    Index block;           /* unknowns at a node */
    VecScatter to_working; /* NULL if the numberings are the same */

    Symmetry mirrored;
    Properties properties; /* of the user's whole A */
    Notes arrangement;     /* what each result has to say about the above */
    double arrange_seconds;
    struct Setup *setup; /* the latest, kept for the next run of the same plan */
} Distributed;

/* As system_load. */
Status distributed_load(Pool *pool, const Inputs *inputs, Notes *notes, Distributed *system,
                        Loaded *loaded);

/* Fills in what follows from this rank's rows of A, which have the user's columns. */
void distributed_inspect(Distributed *system, const Csr *own);

/* Finds the rows that this rank should take, if moving them saves much of the traffic in a
 * product; else gives NULL. They last as long as `pool`. */
Status distributed_partition(Distributed *system, const Csr *own, Pool *pool, IS *taken);

/* Turns vectors from the user's numbering to the working one (SCATTER_FORWARD), or back. */
Status distributed_renumber(const Distributed *system, ScatterMode way, Pool *pool,
                            const Dense *from, Dense *to);

/* As write_arrays, for columns in the working numbering. The first rank alone has `path`. */
Status distributed_write(const Distributed *system, Pool *pool, const Dense *columns, Index count,
                         const char *path, const char *comment);

/* PETSc objects that last as long as a pool. Every rank must free that pool at the same point. */
Status pool_keep_object(Pool *pool, void *object);

/* A vector on the given numbers, which may be NULL until VecPlaceArray. */
Status pool_wrap_vector(Pool *pool, Index rows, const double *numbers, Vec *vector);

/* A square matrix from each rank's rows, which have the columns of the whole. */
Status pool_copy_matrix(Pool *pool, const Csr *own, Index block, Mat *a);

/* A part of a matrix's rows, as PETSc stores it. */
typedef struct {
    PetscInt rows;
    const PetscInt *start, *column;
    const double *value;
} RowsView;

/* Of a sequential AIJ matrix; valid while that is unchanged. */
PetscErrorCode view_rows(Mat a, RowsView *view);

#endif
