/* The working numbering. Each rank starts with a range of the user's rows. Where many entries join
 * different ranges, a graph partitioner deals the nodes out afresh, and each rank orders its own by
 * reverse Cuthill-McKee. */
#include "petsc/distributed.h"

/* A partition is sought if more than this share of the graph's entries is cut, and is taken if it
 * leaves less than WORTHWHILE of that. */
static const double TOLERABLE_CUT = 0.125, WORTHWHILE = 0.7;

enum { FEWEST_NODES_A_RANK = 32 };

static double cut_share(const Distributed *system, const Csr *own)
{
    Offset cut = csr_entries(own);
    for (Index r = 0; r < own->rows; r++)
        cut -= csr_lower_bound(own, r, system->first_row + own->rows) -
               csr_lower_bound(own, r, system->first_row);
    return (double)ranks_sum(cut) / (double)MAX(system->entries, 1);
}

/* The rows of a node all meet the same nodes, so its first speaks for it. On one rank. */
static Status node_pattern(Pool *pool, const Csr *own, Index block, Csr *nodes)
{
    TRY(csr_begin(pool, own->rows / block, own->columns / block, FIELD_REAL, nodes));
    for (Index v = 0; v < nodes->rows; v++)
        nodes->start[v + 1] = own->start[v * block + 1] - own->start[v * block];
    TRY(csr_reserve(pool, nodes, false));
    Offset count = 0;
    for (Index v = 0; v < nodes->rows; v++) {
        for (Offset k = own->start[v * block]; k < own->start[v * block + 1]; k++)
            if (count == nodes->start[v] || nodes->column[count - 1] != own->column[k] / block)
                nodes->column[count++] = own->column[k] / block;
        nodes->start[v + 1] = count;
    }
    return OK;
}

static Status undirected_graph(const Distributed *system, const Csr *own, Pool *pool, Mat *graph)
{
    Csr nodes;
    TRY(ranks_agree(node_pattern(pool, own, system->block, &nodes)));
    TRY(pool_copy_matrix(pool, &nodes, 1, graph));
    csr_release(&nodes);
    if (system->mirrored.symmetric)
        return OK;
    Mat reverse;
    TRY_PETSC(MatTranspose(*graph, MAT_INITIAL_MATRIX, &reverse));
    TRY_PETSC(MatAXPY(*graph, 1, reverse, DIFFERENT_NONZERO_PATTERN));
    TRY_PETSC(MatDestroy(&reverse));
    return OK;
}

static Status deal_nodes(Pool *pool, Mat graph, IS *nodes, MatPartitioningType *partitioner)
{
    MatPartitioning partitioning;
    IS owners;
    TRY_PETSC(MatPartitioningCreate(PETSC_COMM_WORLD, &partitioning));
    TRY(pool_keep_object(pool, partitioning));
    TRY_PETSC(MatPartitioningSetAdjacency(partitioning, graph));
    TRY_PETSC_AS(FAIL_USAGE, MatPartitioningSetFromOptions(partitioning));
    TRY_PETSC(MatPartitioningGetType(partitioning, partitioner));
    TRY_PETSC(MatPartitioningApply(partitioning, &owners));
    TRY(pool_keep_object(pool, owners));
    TRY_PETSC(ISBuildTwoSided(owners, NULL, nodes));
    TRY(pool_keep_object(pool, *nodes));
    TRY_PETSC(ISSort(*nodes));
    return OK;
}

/* The rows of `nodes`, in an order that suits the graph among them. */
static PetscErrorCode order_rows(Mat inside, IS nodes, Index block, IS *rows)
{
    IS order, same_order;
    const PetscInt *node, *place;
    PetscInt count, *ordered;
    PetscCall(ISGetLocalSize(nodes, &count));
    PetscCall(MatGetOrdering(inside, count > 0 ? MATORDERINGRCM : MATORDERINGNATURAL, &order,
                             &same_order));
    PetscCall(ISGetIndices(nodes, &node));
    PetscCall(ISGetIndices(order, &place));
    PetscCall(PetscMalloc1(count, &ordered));
    for (PetscInt v = 0; v < count; v++)
        ordered[v] = node[place[v]];
    PetscCall(ISRestoreIndices(order, &place));
    PetscCall(ISRestoreIndices(nodes, &node));
    PetscCall(ISDestroy(&order));
    PetscCall(ISDestroy(&same_order));
    return ISCreateBlock(PETSC_COMM_WORLD, block, count, ordered, PETSC_OWN_POINTER, rows);
}

/* This rank's diagonal block of the graph as dealt, and the share of all entries outside those. */
static Status measure_cut(Pool *pool, Mat graph, IS nodes, Mat *inside, double *share)
{
    Mat dealt;
    MatInfo whole, kept;
    TRY_PETSC(MatCreateSubMatrix(graph, nodes, nodes, MAT_INITIAL_MATRIX, &dealt));
    TRY(pool_keep_object(pool, dealt));
    TRY_PETSC(MatGetDiagonalBlock(dealt, inside));
    TRY_PETSC(MatGetInfo(dealt, MAT_GLOBAL_SUM, &whole));
    TRY_PETSC(MatGetInfo(*inside, MAT_LOCAL, &kept));
    *share = 1 - (double)ranks_sum((int64_t)kept.nz_used) / whole.nz_used;
    return OK;
}

Status distributed_partition(Distributed *system, const Csr *own, Pool *pool, IS *taken)
{
    *taken = NULL;
    const double before = cut_share(system, own);
    if (before <= TOLERABLE_CUT || system->n / system->block / ranks_count() < FEWEST_NODES_A_RANK)
        return OK;
    Pool *scratch;
    Mat graph, inside;
    IS nodes;
    MatPartitioningType partitioner;
    double after;
    TRY(ranks_agree(pool_create(pool, &scratch)));
    TRY(undirected_graph(system, own, scratch, &graph));
    TRY(deal_nodes(scratch, graph, &nodes, &partitioner));
    TRY(measure_cut(scratch, graph, nodes, &inside, &after));
    if (after < WORTHWHILE * before) {
        TRY_PETSC(order_rows(inside, nodes, system->block, taken));
        TRY(pool_keep_object(pool, *taken));
        TRY(ranks_agree(note(&system->arrangement, NOTE_REASON,
                             "%.0f%% of the entries joined rows of different ranks, so the rows "
                             "were repartitioned by %s and renumbered: now %.2g%% do",
                             100 * before, partitioner, 100 * after)));
    }
    pool_free(scratch);
    return OK;
}

Status distributed_renumber(const Distributed *system, ScatterMode way, Pool *pool,
                            const Dense *from, Dense *to)
{
    const Dense source = *from; /* which may be `to` */
    *to = source;
    if (!system->to_working || source.columns == 0)
        return OK;
    const Index rows = way == SCATTER_FORWARD ? system->rows : system->own_rows;
    Pool *scratch;
    TRY(ranks_agree(dense_zeros(pool, rows, source.columns, FIELD_REAL, to)));
    for (Index j = 0; j < source.columns; j++) {
        Vec in, out;
        TRY(ranks_agree(pool_create(pool, &scratch)));
        TRY(pool_wrap_vector(scratch, source.rows, dense_column(&source, j), &in));
        TRY(pool_wrap_vector(scratch, rows, dense_column(to, j), &out));
        TRY_PETSC(VecScatterBegin(system->to_working, in, out, INSERT_VALUES, way));
        TRY_PETSC(VecScatterEnd(system->to_working, in, out, INSERT_VALUES, way));
        pool_free(scratch);
    }
    return OK;
}
