/* The rows of one node reach the same nodes. In a banded matrix any consecutive rows nearly do, so
 * the agreement must also suffer when the nodes are taken to begin one row later. */
#include "precond/multilevel/blocks.h"

#include "precond/multilevel/survey.h"

enum { SAMPLES = 256, MOST_NODES = 512 };

/* Rows of a node may disagree, as where some of its unknowns are fixed. The shift must then make
 * them clearly worse. */
static const double SLIGHT = 0.08, MOST_DISAGREEMENT = 0.35;

typedef struct {
    Offset missed, all;
} Tally;

/* Merges the rows from `first` on. For each node that one of them reaches, counts those that don't.
 */
static void compare_rows(const Csr *a, Index first, int size, Tally *tally)
{
    const int shift = size - first % size;
    Offset at[LARGEST_BLOCK];
    for (int r = 0; r < size; r++)
        at[r] = a->start[first + r];
    for (int nodes = 0; nodes < MOST_NODES; nodes++) {
        Offset least = INDEX_MAX;
        for (int r = 0; r < size; r++)
            if (at[r] < a->start[first + r + 1])
                least = MIN(least, a->column[at[r]]);
        if (least == INDEX_MAX)
            return;
        const Offset node_end = least + size - (least + shift) % size;
        for (int r = 0; r < size; r++) {
            const Offset before = at[r];
            while (at[r] < a->start[first + r + 1] && a->column[at[r]] < node_end)
                at[r]++;
            tally->missed += at[r] == before;
        }
        tally->all += size;
    }
}

static double disagreement(const Csr *a, int size, int offset)
{
    const Index nodes = a->rows / size - 1;
    Tally tally = {0};
    for (Index s = 0; s < MIN(SAMPLES, nodes); s++)
        compare_rows(a, sampled_row(nodes, SAMPLES, s) * size + offset, size, &tally);
    return (double)tally.missed / (double)MAX(tally.all, 1);
}

int blocks_detect(const Csr *a)
{
    int best = 1;
    double widest_gap = 0;
    for (int size = 2; size <= LARGEST_BLOCK; size++) {
        const double aligned = a->rows % size == 0 ? disagreement(a, size, 0) : 1;
        if (aligned > MOST_DISAGREEMENT)
            continue;
        const double gap = disagreement(a, size, 1) - aligned;
        if (gap > MIN(2 * aligned, SLIGHT) && gap > widest_gap) {
            best = size;
            widest_gap = gap;
        }
    }
    return best;
}
