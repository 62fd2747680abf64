/* Sends the entries of a file to the ranks that own their rows. */
#ifndef ITSOLVE_PETSC_DEAL_H
#define ITSOLVE_PETSC_DEAL_H

#include "io/triplets.h"
#include "petsc/ranks.h"

typedef struct {
    Pool *pool;
    Triplets whole; /* the file's shape and count, with no arrays */
    bool turned;    /* the file has one row, which stands for a column */
    Index first_row, rows_a_rank;

    /* Rows count from first_row. The mirror image of a stored entry has ~column for its column. */
    Triplets own;
    bool saw_lower, saw_upper; /* among the entries that this rank sent */
} Deal;

/* The rows of each rank but the last ones, when n are cut into ranges. */
Index rows_a_rank(Index n);

/* Starts from (Deal){pool}. `length` is that of the vectors wanted, or 0 for a matrix. */
Status deal_begin(Deal *deal, const Triplets *shape, Index length);

/* Each rank gives some entries, or none. The values of an array follow `before` others. */
Status deal_entries(Deal *deal, const Triplets *some, Offset before);

/* This rank's rows, as triplets_to_csr would give them. */
Status deal_assemble(Deal *deal, Pool *pool, Notes *notes, Csr *own);

#endif
