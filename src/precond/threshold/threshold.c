/* Incomplete factorisations by value, with Saad's two rules: drop what is small, and keep only the
 * largest of the rest. A symmetric matrix needs half of the work wherever the pivots allow. */
#include "precond/threshold/permuted.h"
#include "precond/threshold/pivoting.h"

typedef Status Eliminate(Crout *c, Pivoting *how);

static Mirror mirror_of(Symmetry symmetry)
{
    return symmetry.hermitian ? MIRROR_CONJUGATE : symmetry.symmetric ? MIRROR_PLAIN : MIRROR_NONE;
}

static Status factorise(const PrecondInput *in, const Spec *spec, Mirror mirror,
                        Eliminate *eliminate, Pivoting *how, Crout *c)
{
    Pool *pool;
    TRY(pool_create(in->pool, &pool));
    how->drop = spec_number(spec, "drop");
    how->threshold = spec_takes(spec, "pivot") ? spec_number(spec, "pivot") : 0;
    Status status = crout_begin(pool, in->a, mirror, spec_number(spec, "fill"), c);
    if (status == OK)
        status = eliminate(c, how);
    if (status == FAIL_MEMORY)
        return fail(status, "%s: %s; try a larger drop or a smaller fill", spec->method->name,
                    failure_message());
    return status == OK ? OK : fail(status, "%s: %s", spec->method->name, failure_message());
}

static Status setup_with(const PrecondInput *in, Mirror mirror, Eliminate *eliminate, bool definite,
                         Precond *m)
{
    Crout c;
    Pivoting how = {0};
    TRY(factorise(in, &m->spec, mirror, eliminate, &how, &c));
    if (how.faults > 0)
        TRY(note(in->notes, NOTE_WARNING, "%s: the pivot in row %d is zero; %d %s replaced",
                 m->spec.method->name, how.faulty_row + 1, how.faults,
                 how.faults == 1 ? "pivot was" : "pivots were"));
    return permuted_setup(in, &c, definite, m);
}

static Status setup_ilut(const PrecondInput *in, Precond *m)
{
    return setup_with(in, mirror_of(in->symmetry), eliminate_by_rows, false, m);
}

static Status setup_ilutp(const PrecondInput *in, Precond *m)
{
    return setup_with(in, MIRROR_NONE, eliminate_by_rows, false, m);
}

static Status setup_ildl(const PrecondInput *in, Precond *m)
{
    const Mirror mirror = mirror_of(in->symmetry);
    const bool asked = spec_is(&m->spec, "definite", "yes");
    if (asked && mirror != MIRROR_CONJUGATE)
        return fail(FAIL_METHOD, "ildl: only a symmetric (Hermitian) matrix has a definite form");
    if (mirror == MIRROR_NONE)
        return setup_ilutp(in, m);
    const bool needed = spec_is(&m->spec, "definite", "auto") && in->needs_symmetry;
    return setup_with(in, mirror, eliminate_indefinite,
                      mirror == MIRROR_CONJUGATE && (asked || needed), m);
}

/* Full compensation cannot break down on a definite matrix, but less gives a better M. */
static Status setup_ict(const PrecondInput *in, Precond *m)
{
    static const double growing[] = {0, 0.0625, 0.25, 1};
    if (!in->symmetry.hermitian)
        return setup_ilut(in, m);
    const bool grows = spec_is(&m->spec, "compensate", "auto");
    Index row = 0;
    for (size_t turn = 0; turn < (grows ? COUNT_OF(growing) : 1); turn++) {
        Crout c;
        Pivoting how = {.compensation =
                            grows ? growing[turn] : spec_number(&m->spec, "compensate")};
        TRY(factorise(in, &m->spec, MIRROR_CONJUGATE, eliminate_definite, &how, &c));
        if (how.faults == 0 && turn > 0)
            TRY(note(in->notes, NOTE_WARNING,
                     "ict: the pivot in row %d has the wrong sign, so the diagonal got a shift of "
                     "%g times the dropped entries",
                     row + 1, how.compensation));
        if (how.faults == 0)
            return permuted_setup(in, &c, false, m);
        row = how.faulty_row;
        pool_free(c.pool);
    }
    return fail(FAIL_METHOD, "ict: the pivot in row %d has the wrong sign%s", row + 1,
                grows ? ", so the matrix is not definite; try -p ildl" : "; try compensate=auto");
}

static const char DROP[] = "entries below this share of their pivot and their row are dropped";
static const char FILL[] = "the factors hold at most this many times the entries of A";
static const char PIVOT[] =
    "the diagonal serves while it has this share of its row's largest entry";

static const Param ict_params[] = {
    {"drop", PARAM_REAL, "1e-3", 0, INFINITY, NULL, DROP},
    {"fill", PARAM_REAL, "10", 0, INFINITY, NULL, FILL},
    {"compensate", PARAM_REAL, "auto", 0, 1, "auto",
     "the share of dropped entries added to the diagonal; auto grows it until the pivots are "
     "sound"},
    PARAM_PRECISION("double"),
    {0},
};

static const Param ilut_params[] = {
    {"drop", PARAM_REAL, "1e-3", 0, INFINITY, NULL, DROP},
    {"fill", PARAM_REAL, "10", 0, INFINITY, NULL, FILL},
    PARAM_PRECISION("double"),
    {0},
};

static const Param ilutp_params[] = {
    {"drop", PARAM_REAL, "1e-3", 0, INFINITY, NULL, DROP},
    {"fill", PARAM_REAL, "10", 0, INFINITY, NULL, FILL},
    {"pivot", PARAM_REAL, "0.1", 0, 1, NULL, PIVOT},
    PARAM_PRECISION("double"),
    {0},
};

/* Up to Bunch & Kaufman's 0.64, the blocks of order 2 are safely nonsingular. */
static const Param ildl_params[] = {
    {"drop", PARAM_REAL, "1e-3", 0, INFINITY, NULL, DROP},
    {"fill", PARAM_REAL, "10", 0, INFINITY, NULL, FILL},
    {"pivot", PARAM_REAL, "0.1", 0, 0.65, NULL, PIVOT},
    {"definite", PARAM_WORD, "auto", 0, 0, "auto|yes|no",
     "use |D| for D; auto does so for an accelerator that needs it, such as minres"},
    PARAM_PRECISION("double"),
    {0},
};

enum { LU = HAS_ADJOINT | HAS_HALVES, CHOLESKY = LU | KEEPS_SYMMETRY | NEEDS_HERMITIAN };

const PrecondMethod PER_FIELD(precond_ict) = {
    {"ict", NULL, "incomplete Cholesky by value", CHOLESKY, ict_params, true}, setup_ict};

const PrecondMethod PER_FIELD(precond_ilut) = {
    {"ilut", NULL, "incomplete LU by value", LU | KEEPS_SYMMETRY, ilut_params, true}, setup_ilut};

const PrecondMethod PER_FIELD(precond_ilutp) = {
    {"ilutp", NULL, "ilut with column pivoting", LU, ilutp_params, true}, setup_ilutp};

const PrecondMethod PER_FIELD(precond_ildl) = {
    {"ildl", NULL, "incomplete LDL' with 1x1 and 2x2 pivots, for symmetric indefinite matrices",
     CHOLESKY | ADAPTS_TO_SYMMETRY, ildl_params, true},
    setup_ildl};
