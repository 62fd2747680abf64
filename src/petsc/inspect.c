/* What a matrix is, from each rank's rows and a few sums. */
#include "petsc/distributed.h"

#include "base/random.h"

#include <string.h>

/* Beyond 2^±64, squares of squares of entries come near the ends of the range of doubles. */
enum { SAFE_EXPONENT = 64 };

enum { LARGEST_BLOCK = 6 };

/* The last 24 bits of the value are rounded away. The offset keeps the short binary fractions, near
 * which entries cluster, clear of the points where the rounding jumps. */
static uint64_t hash_entry(Index i, Index j, double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return random_bits(random_bits((uint64_t)i, (uint64_t)j), (bits + 0x9e3779) >> 24);
}

/* A = A' if the entries and their mirror images have the same sum of hashes. That spares sending
 * every entry to the rank of its mirror image. */
static bool is_symmetric(const Distributed *system, const Csr *own)
{
    uint64_t difference = 0;
    for (Index r = 0; r < own->rows; r++)
        for (Offset k = own->start[r]; k < own->start[r + 1]; k++) {
            const Index i = system->first_row + r, j = own->column[k];
            if (own->value[k] != 0)
                difference += hash_entry(i, j, own->value[k]) - hash_entry(j, i, own->value[k]);
        }
    MPI_Allreduce(MPI_IN_PLACE, &difference, 1, MPI_UINT64_T, MPI_SUM, ranks_world());
    return difference == 0;
}

/* Whether rows r and s have entries in the same blocks of columns. */
static bool meet_same_nodes(const Csr *a, Index r, Index s, Index block)
{
    Offset k = a->start[r], m = a->start[s];
    while (k < a->start[r + 1] && m < a->start[s + 1]) {
        const Index node = a->column[k] / block;
        if (a->column[m] / block != node)
            return false;
        while (k < a->start[r + 1] && a->column[k] / block == node)
            k++;
        while (m < a->start[s + 1] && a->column[m] / block == node)
            m++;
    }
    return k == a->start[r + 1] && m == a->start[s + 1];
}

/* Nodes of several unknowns show as runs of rows that meet the same nodes. */
static bool has_blocks(const Distributed *system, const Csr *own, Index block)
{
    bool fits = system->first_row % block == 0 && own->rows % block == 0;
    for (Index r = 0; fits && r < own->rows; r++)
        fits = r % block == 0 || meet_same_nodes(own, r - 1, r, block);
    return ranks_first(!fits) < 0;
}

/* A power of two that brings extreme units near 1, unless that would cost an entry a digit. */
static double choose_unit(double largest, double smallest)
{
    const int exponent = largest > 0 ? ilogb(largest) : 0;
    const bool extreme = exponent < -SAFE_EXPONENT || exponent > SAFE_EXPONENT;
    const double unit = ldexp(1, MAX(exponent, DBL_MIN_EXP));
    return extreme && smallest / unit >= DBL_MIN ? unit : 1;
}

void distributed_inspect(Distributed *system, const Csr *own)
{
    Index positive = 0, negative = 0, first_empty = INDEX_MAX;
    double largest = 0, smallest = DBL_MAX, largest_sum = 0;
    for (Index r = 0; r < own->rows; r++) {
        const double diagonal = csr_at(own, r, system->first_row + r);
        positive += diagonal > 0;
        negative += diagonal < 0;
        double sum = 0;
        for (Offset k = own->start[r]; k < own->start[r + 1]; k++) {
            const double size = fabs(own->value[k]);
            sum += size;
            largest = MAX(largest, size);
            smallest = size > 0 ? MIN(smallest, size) : smallest;
        }
        largest_sum = MAX(largest_sum, sum);
        first_empty = sum == 0 ? MIN(first_empty, system->first_row + r) : first_empty;
    }

    Properties *p = &system->properties;
    first_empty = (Index)-ranks_max(-first_empty);
    *p = (Properties){.first_zero_diagonal = -1,
                      .first_empty_row = first_empty < INDEX_MAX ? first_empty : -1};
    p->symmetry.symmetric = system->mirrored.symmetric || is_symmetric(system, own);
    p->symmetry.hermitian = p->symmetry.symmetric;
    p->positive_diagonals = (Index)ranks_sum(positive);
    p->negative_diagonals = (Index)ranks_sum(negative);
    p->zero_diagonals = system->n - p->positive_diagonals - p->negative_diagonals;
    p->largest_entry = ranks_max(largest);
    p->largest_row_sum = ranks_max(largest_sum);
    system->unit = choose_unit(p->largest_entry, -ranks_max(-smallest));
    system->entries = ranks_sum(csr_entries(own));
    system->block = LARGEST_BLOCK;
    while (system->block > 1 && !has_blocks(system, own, system->block))
        system->block--;
}
