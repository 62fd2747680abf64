#include "sparse/product.h"

#include "sparse/rows.h"

enum { AHEAD = 12 };

typedef struct {
    Csr left, right, last;
    const Index *group;
} Operands;

/* The rows of `right` are taken in many short runs, which the processor does not foresee. */
static inline void prefetch_after(const Csr *left, Offset k, const Csr *right)
{
    if (k + 2 * AHEAD >= csr_entries(left))
        return;
    __builtin_prefetch(right->start + left->column[k + 2 * AHEAD]);
    const Index i = left->column[k + AHEAD];
    csr_prefetch_row(right, i);
    __builtin_prefetch(right->column + right->start[i + 1]);
    __builtin_prefetch(right->value + right->start[i + 1]);
}

/* Local copies let the compiler keep the arrays and the count in registers. */
static inline RowSum add_product_row(const Operands *of, Index i, RowSum row)
{
    const Csr left = of->left, right = of->right;
    for (Offset k = left.start[i], end = left.start[i + 1]; k < end; k++) {
        prefetch_after(&left, k, &right);
        row_add_multiple(&row, left.value[k], &right, left.column[k]);
    }
    return row;
}

static void product_row(const void *context, Index i, RowSum *row, RowSum *spare)
{
    (void)spare;
    row->count = add_product_row(context, i, *row).count;
}

static void triple_product_row(const void *context, Index i, RowSum *row, RowSum *spare)
{
    const Csr last = ((const Operands *)context)->last;
    const RowSum middle = add_product_row(context, i, *spare);
    for (Index k = 0; k < middle.count; k++)
        csr_prefetch_row(&last, middle.column[k]);
    RowSum sum = *row;
    for (Index k = 0; k < middle.count; k++)
        row_add_multiple(&sum, row_take(&middle, middle.column[k]), &last, middle.column[k]);
    row->count = sum.count;
}

static void merged_row(const void *context, Index i, RowSum *out, RowSum *spare)
{
    (void)spare;
    const Operands *of = context;
    const Csr members = of->left, a = of->right;
    const Index *group = of->group;
    RowSum row = *out;
    for (Offset k = members.start[i], last = members.start[i + 1]; k < last; k++) {
        prefetch_after(&members, k, &a);
        const Index member = members.column[k];
        for (Offset l = a.start[member], end = a.start[member + 1]; l < end; l++)
            if (group[a.column[l]] >= 0)
                row_add(&row, group[a.column[l]], a.value[l]);
    }
    out->count = row.count;
}

static Offset typical_terms(const Csr *left, const Csr *right)
{
    return csr_entries(left) * (csr_entries(right) / MAX(right->rows, 1) + 1);
}

Status csr_product(Pool *pool, const Csr *a, const Csr *b, Csr *c)
{
    const Operands of = {.left = *a, .right = *b};
    return csr_from_rows(
        pool, (RowRecipe){a->rows, b->columns, product_row, &of, .terms = typical_terms(a, b)}, c);
}

Status csr_triple_product(Pool *pool, const Csr *r, const Csr *a, const Csr *p, Offset most_entries,
                          Csr *c)
{
    const Operands of = {*r, *a, .last = *p};
    const RowRecipe recipe = {r->rows,
                              p->columns,
                              triple_product_row,
                              &of,
                              .terms = typical_terms(r, a),
                              .spare_columns = a->columns,
                              .most_entries = most_entries};
    return csr_from_rows(pool, recipe, c);
}

Status csr_merge(Pool *pool, const Csr *a, const Csr *members, const Index *group, Csr *c)
{
    const Operands of = {*members, *a, .group = group};
    return csr_from_rows(
        pool, (RowRecipe){members->rows, members->rows, merged_row, &of, .terms = csr_entries(a)},
        c);
}
