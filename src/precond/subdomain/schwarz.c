/* Schwarz methods. R_s picks the unknowns of subdomain s, and M_s is a preconditioner for
 * R_s A R_s'. With B_s = R_s' M_s^-1 R_s, and D_s zero on the overlap and one elsewhere,
 *
 *     additive        M^-1 = sum of B_s
 *     restricted      M^-1 = sum of D_s B_s                      (Cai & Sarkis 1999)
 *     multiplicative  I - M^-1 A = product of (I - B_s A)
 *     symmetric       that product, and then its reverse
 *
 * Subdomains that neither overlap nor touch get one colour. A product goes colour by colour, and
 * the subdomains of a colour are solved side by side. */
#include "kernel/vector.h"
#include "precond/subdomain/coarse.h"
#include "sparse/graph.h"
#include "sparse/product.h"
#include "transform/order/colour.h"
#include "transform/order/sort.h"

#include <string.h>

/* For parts=auto. */
enum { ROWS_A_PART = 10000, LEAST_PARTS = 4 };

typedef struct {
    Csr matrix;
    Precond m;
    Notes notes;
    Index *row;    /* the unknowns, in the numbering of m */
    Index *shared; /* the places in `row` of the overlap */
    Index rows, shares;
    const Layout *coupling[2]; /* these rows of A and of its adjoint, in a product */
    Scalar *r, *z;
} Subdomain;

typedef struct {
    Index n, parts;
    bool restricted, product, symmetric;
    const Index *owner;
    Subdomain *subdomain;
    Index *colour, *by_colour;
} Schwarz;

typedef struct {
    const Schwarz *m;
    Application how;
    const Scalar *r;
    Scalar *z;
    const Index *turn; /* the subdomains of one colour */
} Step;

/* The adjoint of the restricted form leaves the overlap out of r, not out of z. */
static void solve_apart(void *context, Piece piece)
{
    const Step *step = context;
    const Subdomain *part = &step->m->subdomain[piece.index];
    vector_gather(part->rows, part->row, step->r, part->r);
    if (step->m->restricted && (step->how & APPLY_ADJOINT))
        for (Index k = 0; k < part->shares; k++)
            part->r[part->shared[k]] = 0;
    operator_apply(part->m.inverse, step->how, part->r, part->z);
    for (Index k = 0; k < part->rows; k++)
        if (step->m->owner[part->row[k]] == piece.index)
            step->z[part->row[k]] = part->z[k];
}

static void add_overlap(void *context, Piece piece)
{
    const Step *step = context;
    const Subdomain *part = &step->m->subdomain[step->turn[piece.index]];
    for (Index k = 0; k < part->shares; k++)
        step->z[part->row[part->shared[k]]] += part->z[part->shared[k]];
}

/* z += B_s (r - A z) */
static void correct(void *context, Piece piece)
{
    const Step *step = context;
    const Subdomain *part = &step->m->subdomain[step->turn[piece.index]];
    vector_gather(part->rows, part->row, step->r, part->z);
    layout_residual(part->coupling[(step->how & APPLY_ADJOINT) != 0], step->z, part->z, part->r);
    operator_apply(part->m.inverse, step->how, part->r, part->z);
    for (Index k = 0; k < part->rows; k++)
        step->z[part->row[k]] += part->z[k];
}

static void by_colours(Step *step, Direction direction, PieceTask *task)
{
    const Schwarz *m = step->m;
    for (Index done = 0, count = 0; done < m->parts; done += count) {
        const Index *first = m->by_colour + (direction == FORWARD ? done : m->parts - 1 - done);
        count = 1;
        while (done + count < m->parts && m->colour[first[direction * count]] == m->colour[*first])
            count++;
        step->turn = direction == FORWARD ? first : first - (count - 1);
        parallel_for(count, 1, task, step);
    }
}

static void apply_schwarz(void *state, Application how, const Scalar *r, Scalar *z)
{
    const Schwarz *m = state;
    const bool adjoint = how & APPLY_ADJOINT;
    Step step = {m, how, r, z, NULL};
    if (!m->product) {
        parallel_for(m->parts, 1, solve_apart, &step);
        if (!m->restricted || adjoint)
            by_colours(&step, FORWARD, add_overlap);
        return;
    }
    vector_zero(m->n, z);
    if (m->symmetric || !adjoint)
        by_colours(&step, FORWARD, correct);
    if (m->symmetric || adjoint)
        by_colours(&step, BACKWARD, correct);
}

typedef struct {
    const PrecondInput *in;
    Schwarz *m;
    Cover cover;
    Spec local;
    Csr adjoint;  /* of A, where a product needs it */
    Index *place; /* for each thread and unknown: where it is in the subdomain at hand, or -1 */
} Setup;

static Status lay_out_rows(Pool *pool, const Csr *a, const Subdomain *part, const Layout **layout)
{
    Csr rows;
    TRY(csr_select(pool, a, part->rows, part->row, a->columns, NULL, &rows));
    TRY(layout_build(pool, &rows, (Numbering){0}, (Numbering){0}, PRECISION_DOUBLE, layout));
    csr_release(&rows);
    return OK;
}

static Status connect_subdomain(Pool *pool, const Setup *setup, Index s, const Index *member)
{
    Subdomain *part = &setup->m->subdomain[s];
    TRY(ALLOCATE(pool, part->row, part->rows));
    TRY(ALLOCATE(pool, part->shared, part->rows));
    TRY(ALLOCATE(pool, part->r, part->rows));
    TRY(ALLOCATE(pool, part->z, part->rows));
    for (Index k = 0; k < part->rows; k++) {
        part->row[k] = member[numbering_row(part->m.numbering, k)];
        if (setup->cover.owner[part->row[k]] != s)
            part->shared[part->shares++] = k;
    }
    if (setup->m->product)
        TRY(lay_out_rows(pool, setup->in->a, part, &part->coupling[0]));
    return setup->adjoint.start ? lay_out_rows(pool, &setup->adjoint, part, &part->coupling[1])
                                : OK;
}

static Status set_up_subdomain(void *context, Piece piece)
{
    const Setup *setup = context;
    const PrecondInput *in = setup->in;
    const Index s = (Index)piece.index;
    const Csr *members = &setup->cover.members;
    const Index *member = members->column + members->start[s];
    const Index rows = (Index)(members->start[s + 1] - members->start[s]);
    Index *place = setup->place + (Offset)piece.member * in->a->rows;
    Subdomain *part = &setup->m->subdomain[s];
    Pool *pool;
    TRY(pool_create(in->pool, &pool));
    *part = (Subdomain){.notes = {.pool = pool}, .rows = rows};

    for (Index k = 0; k < rows; k++)
        place[member[k]] = k;
    Status status = csr_select(pool, in->a, rows, member, rows, place, &part->matrix);
    for (Index k = 0; k < rows; k++)
        place[member[k]] = -1;
    TRY(status);

    const PrecondInput local = {
        pool,         &part->notes,           &part->matrix,
        in->symmetry, .adjoint = in->adjoint, .needs_symmetry = in->needs_symmetry};
    status = precond_setup(&setup->local, &local, &part->m);
    if (status != OK)
        return fail(status, "in subdomain %d of schwarz: %s", s + 1, failure_message());
    return connect_subdomain(pool, setup, s, member);
}

static Status set_up_subdomains(Pool *scratch, Setup *setup)
{
    const PrecondInput *in = setup->in;
    const Offset places = (Offset)team_size() * in->a->rows;
    TRY(ALLOCATE(in->pool, setup->m->subdomain, setup->m->parts));
    TRY(ALLOCATE(scratch, setup->place, places));
    memset(setup->place, -1, (size_t)places * sizeof *setup->place);
    if (setup->m->product && in->adjoint)
        TRY(csr_transpose(scratch, in->a, true, &setup->adjoint));
    return parallel_try(setup->m->parts, 1, set_up_subdomain, setup);
}

/* Subdomains s and t meet if R_s A R_t' has an entry. */
static Status colour_subdomains(Pool *scratch, const Setup *setup)
{
    Schwarz *m = setup->m;
    Csr members = setup->cover.members, transposed, meetings;
    TRY(ALLOCATE_ZEROED(scratch, members.value, csr_entries(&members)));
    TRY(csr_transpose(scratch, &members, false, &transposed));
    TRY(csr_triple_product(scratch, &members, setup->in->a, &transposed, 0, &meetings));
    TRY(colour_greedily(setup->in->pool, &meetings, &m->colour));
    return sort_by_key(setup->in->pool, m->parts, m->colour, &m->by_colour);
}

/* Passes on the warnings of the first subdomain that has any. */
static Status sum_up(const Schwarz *schwarz, Notes *notes, Precond *m)
{
    Index least = INDEX_MAX, most = 0, warned = -1;
    for (Index s = 0; s < schwarz->parts; s++) {
        const Subdomain *part = &schwarz->subdomain[s];
        least = MIN(least, part->rows);
        most = MAX(most, part->rows);
        m->entries += part->m.entries;
        m->varies |= part->m.varies;
        for (const Note *line = part->notes.first; line; line = line->next) {
            if (line->kind != NOTE_WARNING || (warned >= 0 && warned != s))
                continue;
            warned = s;
            TRY(note(notes, NOTE_WARNING, "in subdomain %d of schwarz: %s", s + 1, line->text));
        }
    }
    return note(notes, NOTE_DETAIL, "subdomains: %d, of %d to %d unknowns with their overlap",
                schwarz->parts, least, most);
}

static Status settle_choices(const PrecondInput *in, Spec *spec)
{
    if (spec_is(spec, "parts", "auto"))
        TRY(spec_set(spec, "parts", "%d", MAX(LEAST_PARTS, in->a->rows / ROWS_A_PART)));
    if (spec_is(spec, "form", "auto"))
        TRY(spec_set(spec, "form", in->needs_symmetry ? "additive" : "restricted"));
    if (!spec_given(spec, "local") && in->needs_symmetry && in->symmetry.hermitian)
        TRY(spec_set(spec, "local", "ic"));
    return OK;
}

static Status check_symmetry(const Spec *spec, const Spec *local, const Spec *coarse, Notes *notes)
{
    const bool one_sided =
        spec_is(spec, "form", "multiplicative") ||
        (spec_is(spec, "form", "restricted") && spec_integer(spec, "overlap") > 0);
    if (!one_sided && spec_has_trait(local, KEEPS_SYMMETRY) &&
        spec_has_trait(coarse, KEEPS_SYMMETRY))
        return OK;
    return note(notes, NOTE_WARNING,
                "the accelerator needs a symmetric preconditioner, and this schwarz is none; try "
                "%s, or -a gmres",
                one_sided ? "form=additive or form=symmetric" : "ic, ssor or amg inside it");
}

static Status setup_schwarz(const PrecondInput *in, Precond *m)
{
    const Spec *spec = &m->spec;
    Setup setup = {.in = in};
    Spec coarse;
    TRY(settle_choices(in, &m->spec));
    TRY(spec_parse(&precond_catalogue, spec_text(spec, "local"), &setup.local));
    TRY(spec_parse(&precond_catalogue, spec_text(spec, "coarse"), &coarse));
    if (in->needs_symmetry)
        TRY(check_symmetry(spec, &setup.local, &coarse, in->notes));

    TRY(cover_find(in->pool, in->a, spec_integer(spec, "parts"), spec_is(spec, "partition", "rows"),
                   spec_integer(spec, "overlap"), &setup.cover));
    TRY(ALLOCATE(in->pool, setup.m, 1));
    *setup.m = (Schwarz){in->a->rows, setup.cover.members.rows, .owner = setup.cover.owner};
    setup.m->restricted = spec_is(spec, "form", "restricted");
    setup.m->symmetric = spec_is(spec, "form", "symmetric");
    setup.m->product = setup.m->symmetric || spec_is(spec, "form", "multiplicative");

    Pool *scratch;
    TRY(pool_create(in->pool, &scratch));
    TRY(colour_subdomains(scratch, &setup));
    TRY(set_up_subdomains(scratch, &setup));
    pool_free(scratch);
    TRY(sum_up(setup.m, in->notes, m));
    m->inverse = (Operator){apply_schwarz, setup.m};
    if (spec_names(&coarse, "none"))
        return OK;
    return coarse_add(in, &setup.cover, &coarse, spec_is(spec, "combine", "balanced"), m);
}

static const Param params[] = {
    {"parts", PARAM_INTEGER, "auto", 1, INDEX_MAX, "auto",
     "the number of subdomains; auto is one for 10000 unknowns, and 4 at least"},
    {"overlap", PARAM_INTEGER, "1", 0, INDEX_MAX, NULL, "layers of neighbours added to each"},
    {"form", PARAM_WORD, "auto", 0, 0, "auto|additive|restricted|multiplicative|symmetric",
     "auto is additive where the accelerator needs symmetry, else restricted"},
    {"partition", PARAM_WORD, "metis", 0, 0, "metis|rows", "by the graph, or consecutive rows"},
    {"local", PARAM_METHOD, "ilu", 0, 0, NULL,
     "the preconditioner of a subdomain, with its keys as local.KEY; ic under symmetry"},
    {"coarse", PARAM_METHOD, "none", 0, 0, NULL,
     "the solver, such as lu or amg, for a coarse space of one unknown a subdomain"},
    {"combine", PARAM_WORD, "balanced", 0, 0, "balanced|additive",
     "the coarse correction comes before and after the subdomains, or is added"},
    {0},
};

const PrecondMethod PER_FIELD(precond_schwarz) = {
    {"schwarz", NULL, "overlapping subdomains, each with a preconditioner of its own",
     KEEPS_SYMMETRY | HAS_ADJOINT | ADAPTS_TO_SYMMETRY, params, true},
    setup_schwarz,
};
