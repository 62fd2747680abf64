/* From the files that a command names to a Distributed, in the steps of io/load.c. */
#include "petsc/distributed.h"

#include "base/clock.h"
#include "base/random.h"
#include "petsc/read.h"

static Status make_vectors(const Distributed *system, Deal *deal, Notes *notes, Dense *v)
{
    Csr own;
    TRY(check_vectors_size(&deal->whole, system->n));
    TRY(deal_assemble(deal, deal->pool, notes, &own));
    TRY(ranks_agree(dense_zeros(system->pool, own.rows, own.columns, FIELD_REAL, v)));
    for (Index i = 0; i < own.rows; i++)
        for (Offset k = own.start[i]; k < own.start[i + 1]; k++)
            dense_column(v, own.column[k])[i] = own.value[k];
    return OK;
}

static Status read_vectors(const Distributed *system, Reading reading, const char *path, Dense *v)
{
    DealtContents dealt;
    reading.wants_vectors = true;
    TRY(ranks_agree(pool_create(system->pool, &reading.pool)));
    TRY(read_together(&reading, path, system->n, &dealt));
    TRY(make_vectors(system, dealt.rhs.whole.name ? &dealt.rhs : &dealt.matrix, reading.notes, v));
    pool_free(reading.pool);
    return OK;
}

/* On one rank: b = A*1, whose solution is known. */
static Status make_row_sums(Distributed *system, const Csr *own, const char *name)
{
    TRY(dense_zeros(system->pool, own->rows, 1, FIELD_REAL, &system->b));
    TRY(dense_zeros(system->pool, own->rows, 1, FIELD_REAL, &system->exact));
    for (Index r = 0; r < own->rows; r++) {
        system->exact.value[r] = 1;
        for (Offset k = own->start[r]; k < own->start[r + 1]; k++)
            system->b.value[r] += own->value[k];
        if (!isfinite(system->b.value[r]))
            return fail(FAIL_INPUT, "%s: A*1 overflows in row %d: give a right-hand side", name,
                        system->first_row + r + 1);
    }
    return OK;
}

static Status make_rows(Distributed *system, Deal *deal, Notes *notes, Csr *own)
{
    const Triplets *whole = &deal->whole;
    TRY(check_matrix_size(whole));
    if (whole->rows != whole->columns)
        return fail(FAIL_INPUT,
                    "%s:%lld: the matrix is %d x %d, not square; least squares needs --engine "
                    "native -a lsqr",
                    whole->name, (long long)whole->line, whole->rows, whole->columns);
    TRY(deal_assemble(deal, system->pool, notes, own));
    system->n = whole->rows;
    system->first_row = deal->first_row;
    system->own_rows = system->rows = own->rows;
    system->mirrored = mirror_symmetry(whole->mirror, FIELD_REAL);
    return OK;
}

static Status load_equations(Distributed *system, Reading reading, const char *rhs, Csr *own,
                             Loaded *loaded)
{
    DealtContents dealt;
    reading.wants_rhs = !rhs;
    TRY(ranks_agree(pool_create(system->pool, &reading.pool)));
    TRY(read_together(&reading, loaded->name, 0, &dealt));
    TRY(make_rows(system, &dealt.matrix, reading.notes, own));
    loaded->rhs_origin = rhs ? rhs : dealt.rhs.whole.name ? "inside the file" : "A*1";
    if (rhs)
        TRY(read_vectors(system, reading, rhs, &system->b));
    else if (dealt.rhs.whole.name)
        TRY(make_vectors(system, &dealt.rhs, reading.notes, &system->b));
    else
        TRY(ranks_agree(make_row_sums(system, own, loaded->name)));
    if (dealt.exact.whole.name)
        TRY(make_vectors(system, &dealt.exact, reading.notes, &system->exact));
    pool_free(reading.pool);
    return OK;
}

static Status load_unknowns(const Distributed *system, const Reading *reading, const char *path,
                            Dense *v)
{
    TRY(read_vectors(system, *reading, path, v));
    return check_unknowns_columns(path, v->columns, system->b.columns);
}

static Status make_random(Distributed *system, uint64_t seed)
{
    TRY(ranks_agree(dense_zeros(system->pool, system->own_rows, 1, FIELD_REAL, &system->x0)));
    for (Index r = 0; r < system->own_rows; r++)
        system->x0.value[r] = random_signed(seed, (uint64_t)system->first_row + (uint64_t)r);
    return OK;
}

static Status read_inputs(Distributed *system, const Inputs *inputs, Notes *notes, Csr *own,
                          Loaded *loaded)
{
    const Reading reading = {.notes = notes,
                             .zero_based = inputs->zero_based,
                             .threads = 1,
                             .progress = inputs->progress,
                             .progress_context = inputs->progress_context};
    StartKind start;
    uint64_t seed;
    TRY(parse_start(inputs->x0, &start, &seed));
    TRY(check_standard_input(inputs));
    const char *rhs = inputs->rhs;
    const bool looks_beside = !rhs && inputs->rhs_beside && ranks_self() == 0;
    TRY(ranks_agree(looks_beside ? rhs_beside_path(system->pool, inputs->matrix, &rhs) : OK));
    TRY(ranks_broadcast_text(system->pool, 0, &rhs));

    TRY(load_equations(system, reading, rhs, own, loaded));
    TRY(check_grid(inputs->grid, system->n));
    if (inputs->exact)
        TRY(load_unknowns(system, &reading, inputs->exact, &system->exact));
    if (start == START_FILE)
        return load_unknowns(system, &reading, inputs->x0, &system->x0);
    return start == START_RANDOM ? make_random(system, seed) : OK;
}

/* Moves the rows of A and of the vectors to the ranks that take them. */
static Status move_rows(Distributed *system, Pool *scratch, Mat as_read, IS taken)
{
    Vec before, after;
    PetscInt rows;
    TRY_PETSC(MatCreateSubMatrix(as_read, taken, taken, MAT_INITIAL_MATRIX, &system->a));
    TRY(pool_keep_object(system->pool, system->a));
    TRY_PETSC(ISGetLocalSize(taken, &rows));
    system->rows = (Index)rows;
    TRY(pool_wrap_vector(scratch, system->own_rows, NULL, &before));
    TRY(pool_wrap_vector(scratch, system->rows, NULL, &after));
    TRY_PETSC(VecScatterCreate(before, taken, after, NULL, &system->to_working));
    TRY(pool_keep_object(system->pool, system->to_working));
    Dense *const vectors[] = {&system->b, &system->exact, &system->x0};
    for (size_t k = 0; k < COUNT_OF(vectors); k++) {
        const Dense old = *vectors[k];
        TRY(distributed_renumber(system, SCATTER_FORWARD, system->pool, &old, vectors[k]));
        pool_release(old.value);
    }
    return OK;
}

/* Filling PETSc's matrix counts as reading, and the rest as set-up. */
static Status arrange(Distributed *system, Csr *own)
{
    Pool *scratch;
    IS taken;
    Mat as_read;
    const double start = clock_seconds();
    distributed_inspect(system, own);
    if (system->unit != 1)
        for (Offset k = 0; k < csr_entries(own); k++)
            own->value[k] /= system->unit;
    TRY(ranks_agree(pool_create(system->pool, &scratch)));
    TRY(distributed_partition(system, own, scratch, &taken));
    system->arrange_seconds = clock_seconds() - start;
    TRY(pool_copy_matrix(taken ? scratch : system->pool, own, system->block, &as_read));
    csr_release(own);
    system->a = as_read;
    const double assembled = clock_seconds();
    if (taken)
        TRY(move_rows(system, scratch, as_read, taken));
    system->arrange_seconds += clock_seconds() - assembled;
    pool_free(scratch);
    /* GAMG would otherwise symmetrise its graph. */
    if (system->mirrored.symmetric)
        TRY_PETSC(MatSetOption(system->a, MAT_SYMMETRIC, PETSC_TRUE));
    return OK;
}

Status distributed_load(Pool *pool, const Inputs *inputs, Notes *notes, Distributed *system,
                        Loaded *loaded)
{
    const double started = clock_seconds();
    Csr own;
    *system = (Distributed){.pool = pool, .arrangement = {.pool = pool}};
    *loaded = (Loaded){.name = inputs->matrix, .field = FIELD_REAL};
    TRY(read_inputs(system, inputs, notes, &own, loaded));
    TRY(arrange(system, &own));
    loaded->rows = loaded->columns = system->n;
    loaded->entries = system->entries;
    loaded->right_hand_sides = system->b.columns;
    loaded->has_exact = system->exact.columns > 0;
    loaded->read_seconds = clock_seconds() - started - system->arrange_seconds;
    return OK;
}
