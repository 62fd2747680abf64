/* Reverse Cuthill-McKee: each component is searched breadth first, neighbours by ascending degree,
 * from a pseudo-peripheral node (George & Liu 1979), and the whole order is then reversed. */
#include "sparse/graph.h"
#include "transform/order.h"
#include "transform/order/sort.h"

/* The search for a far node ends after two or three rounds; the bound keeps the time linear. */
enum { MAX_ROUNDS = 8, AHEAD = 8 };

typedef struct {
    Csr graph; /* its rows are sorted by degree, not by column */
    Index *degree, *by_degree;
    uint8_t *round; /* in which a node was last reached; 0 for never */
} Search;

typedef struct {
    Index nodes, depth;
    Index last_level; /* where in the queue it starts */
} Levels;

/* Handing each node to its neighbours, least degree first, sorts every row in linear time. */
static Status begin_search(Pool *pool, const Csr *a, Search *search)
{
    const Index n = a->rows;
    Csr graph;
    Index *filled;
    TRY(graph_of(pool, a, &graph));
    search->graph = graph;
    TRY(ALLOCATE(pool, search->graph.column, csr_entries(&graph)));
    TRY(ALLOCATE(pool, search->degree, n));
    TRY(ALLOCATE_ZEROED(pool, search->round, n));
    TRY(ALLOCATE_ZEROED(pool, filled, n));
    for (Index i = 0; i < n; i++)
        search->degree[i] = (Index)(graph.start[i + 1] - graph.start[i]);
    TRY(sort_by_key(pool, n, search->degree, &search->by_degree));
    for (Index rank = 0; rank < n; rank++) {
        const Index i = search->by_degree[rank];
        for (Offset k = graph.start[i]; k < graph.start[i + 1]; k++) {
            const Index j = graph.column[k];
            search->graph.column[graph.start[j] + filled[j]++] = i;
        }
    }
    return OK;
}

static Levels search_from(const Search *search, Index root, uint8_t round, Index *queue)
{
    const Csr *graph = &search->graph;
    Levels levels = {.nodes = 1};
    queue[0] = root;
    search->round[root] = round;
    for (Index head = 0, level_end = 1; head < levels.nodes; head++) {
        if (head == level_end) {
            levels.depth++;
            levels.last_level = head;
            level_end = levels.nodes;
        }
        if (levels.nodes - head > AHEAD)
            csr_prefetch_row(graph, queue[head + AHEAD]);
        for (Offset k = graph->start[queue[head]]; k < graph->start[queue[head] + 1]; k++) {
            const Index j = graph->column[k];
            if (search->round[j] != round)
                queue[levels.nodes++] = j;
            search->round[j] = round;
        }
    }
    return levels;
}

/* Starts anew from the node of least degree in the last level, while that gives more levels. Leaves
 * the last search in `queue`, and gives its length. */
static Index order_component(const Search *search, Index root, Index *queue)
{
    Levels levels = search_from(search, root, 1, queue);
    for (int round = 2, depth = 0; round <= MAX_ROUNDS && levels.depth > depth; round++) {
        depth = levels.depth;
        root = queue[levels.last_level];
        for (Index k = levels.last_level; k < levels.nodes; k++)
            if (search->degree[queue[k]] < search->degree[root])
                root = queue[k];
        levels = search_from(search, root, (uint8_t)round, queue);
    }
    return levels.nodes;
}

static Status find_rcm(Pool *pool, const Spec *spec, const Csr *a, Grid grid, Index **row_from)
{
    (void)spec;
    (void)grid;
    const Index n = a->rows;
    Pool *scratch;
    Search search;
    Index *queue;
    TRY(pool_create(pool, &scratch));
    TRY(begin_search(scratch, a, &search));
    TRY(ALLOCATE(scratch, queue, n));
    for (Index rank = 0, done = 0; done < n; rank++)
        if (search.round[search.by_degree[rank]] == 0)
            done += order_component(&search, search.by_degree[rank], queue + done);
    TRY(ALLOCATE(pool, *row_from, n));
    for (Index k = 0; k < n; k++)
        (*row_from)[k] = queue[n - 1 - k];
    pool_free(scratch);
    return OK;
}

const OrderMethod order_rcm = {
    {"rcm", .summary = "reverse Cuthill-McKee: a narrow band", .traits = KEEPS_SYMMETRY},
    find_rcm,
};
