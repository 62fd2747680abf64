/* The complete LU factorisation, by KLU (Davis & Palamadai Natarajan 2010). KLU reads columns, so
 * it factorises the transpose of A, and M^-1 is its transposed solve. */
#include "config.h"
#include "precond/precond.h"

#ifdef HAVE_KLU

#include "base/library.h"
#include "base/memory.h"
#include "kernel/vector.h"
#include "kernel/work.h"
#include "precond/threshold/lu_size.h"

#include <stdio.h>
#include <suitesparse/klu.h>

#ifndef SuiteSparse_long
#define SuiteSparse_long int64_t
#endif

typedef struct {
    LIBRARY_MEMBER(klu_l_defaults);
    LIBRARY_MEMBER(klu_l_analyze);
    LIBRARY_MEMBER(klu_l_analyze_given);
    LIBRARY_MEMBER(klu_l_factor);
    LIBRARY_MEMBER(klu_l_solve);
    LIBRARY_MEMBER(klu_l_tsolve);
    LIBRARY_MEMBER(klu_zl_tsolve);
    LIBRARY_MEMBER(klu_l_free_symbolic);
    LIBRARY_MEMBER(klu_l_free_numeric);
    klu_l_common common;
    klu_l_symbolic *symbolic;
    klu_l_numeric *numeric;
    Index n;
    Offset entries;
} Klu;

/* Where the complex function has the type of the real one, one member serves for both. */
#ifdef SCALAR_IS_COMPLEX
#define FOR_FIELD(name) ("klu_zl_" name)
#else
#define FOR_FIELD(name) ("klu_l_" name)
#endif

static Status load(Klu *klu)
{
    char file[32];
    void *library;
    snprintf(file, sizeof file, "libklu.so.%d", KLU_MAIN_VERSION);
    TRY(library_open(file, "libsuitesparse-dev", FAIL_METHOD, &library));
    const struct {
        const char *name;
        void *function;
    } wanted[] = {
        {"klu_l_defaults", &klu->klu_l_defaults},
        {"klu_l_analyze", &klu->klu_l_analyze},
        {"klu_l_analyze_given", &klu->klu_l_analyze_given},
        {FOR_FIELD("factor"), &klu->klu_l_factor},
        {FOR_FIELD("solve"), &klu->klu_l_solve},
        {"klu_l_tsolve", &klu->klu_l_tsolve},
        {"klu_zl_tsolve", &klu->klu_zl_tsolve},
        {"klu_l_free_symbolic", &klu->klu_l_free_symbolic},
        {FOR_FIELD("free_numeric"), &klu->klu_l_free_numeric},
    };
    for (size_t k = 0; k < COUNT_OF(wanted); k++)
        TRY(library_function(library, wanted[k].name, FAIL_METHOD, wanted[k].function));
    return OK;
}

static void release(void *resource)
{
    Klu *klu = resource;
    klu->klu_l_free_numeric(&klu->numeric, &klu->common);
    klu->klu_l_free_symbolic(&klu->symbolic, &klu->common);
}

static void conjugate(Index n, Scalar *x)
{
    for (Index i = 0; i < n; i++)
        x[i] = scalar_conj(x[i]);
}

static void apply_lu(void *state, Application how, const Scalar *r, Scalar *z)
{
    Klu *klu = state;
    const Index n = klu->n;
    vector_copy(n, r, z);
    if (how & APPLY_ADJOINT) {
        conjugate(n, z);
        klu->klu_l_solve(klu->symbolic, klu->numeric, n, 1, (double *)z, &klu->common);
        conjugate(n, z);
    } else {
#ifdef SCALAR_IS_COMPLEX
        klu->klu_zl_tsolve(klu->symbolic, klu->numeric, n, 1, (double *)z, false, &klu->common);
#else
        klu->klu_l_tsolve(klu->symbolic, klu->numeric, n, 1, z, &klu->common);
#endif
    }
    work_add(klu->entries);
}

static Status explain(const Klu *klu)
{
    if (klu->common.status == KLU_SINGULAR)
        return fail(FAIL_METHOD, "lu: " FOUND_SINGULAR ": row %lld depends on the others",
                    (long long)klu->common.singular_col + 1);
    return fail(FAIL_MEMORY, "lu: out of memory; try an incomplete factorisation, such as -p ilut");
}

static Status factorise(Pool *scratch, const Csr *a, const Spec *spec, Klu *klu)
{
    SuiteSparse_long *start, *column;
    TRY(ALLOCATE(scratch, start, (Offset)a->rows + 1));
    TRY(ALLOCATE(scratch, column, csr_entries(a)));
    for (Offset i = 0; i <= a->rows; i++)
        start[i] = a->start[i];
    for (Offset k = 0; k < csr_entries(a); k++)
        column[k] = a->column[k];

    const bool given = spec_is(spec, "order", "given");
    klu->common.tol = spec_number(spec, "pivot");
    klu->common.btf = !given;
    klu->symbolic = given
                        ? klu->klu_l_analyze_given(a->rows, start, column, NULL, NULL, &klu->common)
                        : klu->klu_l_analyze(a->rows, start, column, &klu->common);
    if (!klu->symbolic)
        return explain(klu);
    /* KLU allocates for itself, where the kernel would kill the process rather than refuse. */
    LuSize size = {.bytes = (klu->symbolic->lnz + klu->symbolic->unz) *
                            (double)(sizeof(Scalar) + sizeof *column)};
    if (given)
        TRY(lu_size(scratch, a, &size));
    if (size.bytes > (double)memory_left())
        return fail(FAIL_MEMORY, "lu: the factors need %.3g GB, and %.3g GB are left; try -p ilut",
                    size.bytes / 1e9, (double)memory_left() / 1e9);
    klu->numeric =
        klu->klu_l_factor(start, column, (double *)a->value, klu->symbolic, &klu->common);
    return klu->numeric ? OK : explain(klu);
}

static Status setup(const PrecondInput *in, Precond *m)
{
    Klu *klu;
    Pool *scratch;
    TRY(ALLOCATE_ZEROED(in->pool, klu, 1));
    TRY(load(klu));
    klu->klu_l_defaults(&klu->common);
    TRY(pool_defer(in->pool, release, klu));
    TRY(pool_create(in->pool, &scratch));
    TRY(factorise(scratch, in->a, &m->spec, klu));
    pool_free(scratch);
    klu->n = in->a->rows;
    m->entries = klu->entries =
        klu->numeric->lnz + klu->numeric->unz + klu->numeric->nzoff - klu->n;
    m->inverse = (Operator){apply_lu, klu};
    return OK;
}

#else

static Status setup(const PrecondInput *in, Precond *m)
{
    (void)in, (void)m;
    return fail(FAIL_METHOD, "this build lacks lu, which needs the package libsuitesparse-dev");
}

#endif

static const Param params[] = {
    {"order", PARAM_WORD, "amd", 0, 0, "amd|given",
     "amd finds the block triangular form and orders each block; given keeps the order of -r"},
    {"pivot", PARAM_REAL, "0.001", 0, 1, NULL,
     "the diagonal serves while it has this share of its row's largest entry"},
    {0},
};

const PrecondMethod PER_FIELD(precond_lu) = {
    {"lu", NULL, "complete LU: a direct solver", KEEPS_SYMMETRY | HAS_ADJOINT, params, false},
    setup};
