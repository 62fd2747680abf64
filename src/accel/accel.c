#include "accel/accel.h"

#include "base/random.h"
#include "method_tables.h"

#define DECLARE(name) extern const AccelMethod PER_FIELD(accel_##name);
#define ENTRY(name) &PER_FIELD(accel_##name).method,
EACH_ACCELERATOR(DECLARE)

static const Method *const methods[] = {&method_auto, EACH_ACCELERATOR(ENTRY) NULL};

const Catalogue accel_catalogue = {"accelerator", methods};

typedef struct Workspace {
    void *items;
    Offset bytes;
    struct Workspace *next;
} Workspace;

void iteration_rewind(Iteration *it)
{
    it->next_array = &it->arrays;
}

Status accel_run(Iteration *it)
{
    iteration_rewind(it);
    it->residual = NULL;
    it->form_iterate = NULL;
    it->restart_cause = NULL;
    it->minimises = it->stalled = false;
    if (it->left.apply)
        TRY(ITERATION_VECTORS(it, &it->product));
    vector_zero(it->n, it->x);
    return ((const AccelMethod *)catalogue_find(&accel_catalogue, it->spec->method->name))->run(it);
}

/* The next block of the workspace, or NULL. */
static void *claim(Iteration *it, Offset count, size_t size)
{
    if (!*it->next_array && ALLOCATE_ZEROED(it->pool, *it->next_array, 1) != OK)
        return NULL;
    Workspace *kept = *it->next_array;
    if (!kept->items || kept->bytes < count * (Offset)size) {
        pool_release(kept->items);
        kept->items = pool_allocate(it->pool, count, size, false);
        kept->bytes = count * (Offset)size;
    }
    it->next_array = &kept->next;
    return kept->items;
}

Status iteration_array(Iteration *it, Offset count, Scalar **array)
{
    *array = claim(it, count, sizeof **array);
    return *array ? OK : FAIL_MEMORY;
}

Status iteration_list(Iteration *it, Offset count, Scalar ***list)
{
    *list = claim(it, count, sizeof **list);
    return *list ? OK : FAIL_MEMORY;
}

Status iteration_vectors(Iteration *it, Scalar **const *vectors)
{
    for (; *vectors; vectors++)
        TRY(iteration_array(it, MAX(it->rows, it->n), *vectors));
    return OK;
}

Status iteration_shadow(Iteration *it, const Scalar **shadow)
{
    *shadow = it->b;
    if (it->breakdowns == 0)
        return OK;
    Scalar *random;
    TRY(ITERATION_VECTORS(it, &random));
    for (Index i = 0; i < it->n; i++)
        random[i] = random_signed((uint64_t)it->breakdowns, (uint64_t)i);
    *shadow = random;
    return OK;
}

void multiply(Iteration *it, const Scalar *x, Scalar *y)
{
    it->matvecs++;
    layout_multiply(it->a, x, it->left.apply ? it->product : y);
    if (it->left.apply)
        operator_apply(it->left, it->left_part, it->product, y);
}

static void apply_matrix(void *state, Application how, const Scalar *x, Scalar *y)
{
    (void)how;
    multiply(state, x, y);
}

Operator iteration_matrix(Iteration *it)
{
    return (Operator){apply_matrix, it};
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
