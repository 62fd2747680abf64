/* The first rank writes, and takes the others' numbers one rank at a time. */
#include "petsc/distributed.h"

#include "io/write.h"

/* On the first rank, whose range is the longest. It goes on receiving after a failure. */
static Status collect_column(const Dense *own, double *room, Pool *pool, Output *output)
{
    Status status = write_values(pool, output, FIELD_REAL, own->value, own->rows);
    for (int rank = 1; rank < ranks_count(); rank++) {
        MPI_Status message;
        int count;
        MPI_Recv(room, own->rows, MPI_DOUBLE, rank, 0, ranks_world(), &message);
        MPI_Get_count(&message, MPI_DOUBLE, &count);
        if (status == OK)
            status = write_values(pool, output, FIELD_REAL, room, count);
    }
    return status;
}

/* On the first rank. */
static Status begin_file(const Distributed *system, Pool *pool, Index count, const char *path,
                         const char *comment, Output **output, double **room)
{
    TRY(ALLOCATE(pool, *room, system->own_rows));
    TRY(output_open(pool, path, output));
    write_array_header(*output, system->n, count, FIELD_REAL, comment);
    return OK;
}

Status distributed_write(const Distributed *system, Pool *pool, const Dense *columns, Index count,
                         const char *path, const char *comment)
{
    const bool writes = ranks_self() == 0;
    Output *output = NULL;
    double *room = NULL;
    TRY(ranks_agree(writes ? begin_file(system, pool, count, path, comment, &output, &room) : OK));
    for (Index j = 0; j < count; j++) {
        Pool *scratch;
        Dense own;
        TRY(ranks_agree(pool_create(pool, &scratch)));
        TRY(distributed_renumber(system, SCATTER_REVERSE, scratch, columns + j, &own));
        if (!writes)
            MPI_Ssend(own.value, own.rows, MPI_DOUBLE, 0, 0, ranks_world());
        TRY(ranks_agree(writes ? collect_column(&own, room, scratch, output) : OK));
        pool_free(scratch);
    }
    return ranks_agree(writes ? output_commit(output) : OK);
}
