#include "accel/accel.h"

#include "method_tables.h"

#define DECLARE(name) extern const AccelMethod PER_FIELD(accel_##name);
#define ENTRY(name) &PER_FIELD(accel_##name).method,
EACH_ACCELERATOR(DECLARE)

static const Method *const methods[] = {&method_auto, EACH_ACCELERATOR(ENTRY) NULL};

const Catalogue accel_catalogue = {"accelerator", methods};

typedef struct Workspace {
    Scalar *array;
    Offset count;
    struct Workspace *next;
} Workspace;

Status accel_run(Iteration *it)
{
    it->next_array = &it->arrays;
    it->form_iterate = NULL;
    it->restart_cause = NULL;
    if (it->left.apply)
        TRY(ITERATION_VECTORS(it, &it->product));
    vector_zero(it->n, it->x);
    return ((const AccelMethod *)catalogue_find(&accel_catalogue, it->spec->method->name))->run(it);
}

Status iteration_array(Iteration *it, Offset count, Scalar **array)
{
    if (!*it->next_array)
        TRY(ALLOCATE_ZEROED(it->pool, *it->next_array, 1));
    Workspace *kept = *it->next_array;
    if (!kept->array || kept->count < count) {
        pool_release(kept->array);
        TRY(ALLOCATE(it->pool, kept->array, count));
        kept->count = count;
    }
    it->next_array = &kept->next;
    *array = kept->array;
    return OK;
}

Status iteration_vectors(Iteration *it, Scalar **const *vectors)
{
    for (; *vectors; vectors++)
        TRY(iteration_array(it, MAX(it->rows, it->n), *vectors));
    return OK;
}

void multiply(Iteration *it, const Scalar *x, Scalar *y)
{
    it->matvecs++;
    layout_multiply(it->a, x, it->left.apply ? it->product : y);
    if (it->left.apply)
        operator_apply(it->left, it->left_part, it->product, y);
}

Scalar multiply_dot(Iteration *it, const Scalar *x, Scalar *y, const Scalar *w)
{
    if (it->left.apply) {
        multiply(it, x, y);
        return vector_dot(it->rows, w, y);
    }
    it->matvecs++;
    return layout_multiply_dot(it->a, x, y, w);
}

void multiply_adjoint(Iteration *it, const Scalar *x, Scalar *y)
{
    it->matvecs++;
    if (it->left.apply)
        operator_apply(it->left, it->left_part | APPLY_ADJOINT, x, it->product);
    layout_multiply(it->a_adjoint, it->left.apply ? it->product : x, y);
}
