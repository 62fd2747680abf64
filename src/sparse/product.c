#include "sparse/product.h"

#include "sparse/rows.h"

typedef struct {
    Csr left, right, last;
} Operands;

/* Local copies let the compiler keep the arrays and the count in registers. */
static inline RowSum add_product_row(const Operands *of, Index i, RowSum row)
{
    const Csr left = of->left, right = of->right;
    for (Offset k = left.start[i], end = left.start[i + 1]; k < end; k++)
        row_add_multiple(&row, left.value[k], &right, left.column[k]);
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
    RowSum sum = *row;
    for (Index k = 0; k < middle.count; k++)
        row_add_multiple(&sum, row_take(&middle, middle.column[k]), &last, middle.column[k]);
    row->count = sum.count;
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
    const Operands of = {*r, *a, *p};
    const RowRecipe recipe = {r->rows,
                              p->columns,
                              triple_product_row,
                              &of,
                              .terms = typical_terms(r, a),
                              .spare_columns = a->columns,
                              .most_entries = most_entries};
    return csr_from_rows(pool, recipe, c);
}
