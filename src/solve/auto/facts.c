#include "solve/auto/facts.h"

/* Many rows, or very many entries. */
enum { LARGE_ROWS = 30000, LARGE_ENTRIES = 1000000 };

static const double MOST = 0.7, NEARLY_ALL = 0.9, ALL = 0.999;

static Facts when(bool holds, Fact fact)
{
    return holds ? fact : 0;
}

static bool has_one_sign(const Survey *s)
{
    return MAX(s->properties.positive_diagonals, s->properties.negative_diagonals) == s->rows;
}

static Facts matrix_facts(const Survey *s)
{
    if (s->rows != s->columns)
        return RECTANGULAR;
    const Symmetry symmetry = s->properties.symmetry;
    const bool large = s->rows >= LARGE_ROWS || s->entries >= LARGE_ENTRIES;
    const bool full = s->properties.zero_diagonals == 0;
    Facts facts = when(large, LARGE) | when(full, FULL_DIAGONAL) | when(s->block > 1, BLOCKS);
    facts |= when(symmetry.symmetric || symmetry.hermitian, SYMMETRIC);
    facts |= when(symmetry.hermitian, HERMITIAN);
    facts |= when(symmetry.hermitian && has_one_sign(s) && s->indefinite == 0, DEFINITE);
    facts |= when(s->dominant >= ALL, DOMINANT);
    facts |= when(s->weighty >= NEARLY_ALL, WEIGHTY);
    facts |= when(s->diffusive >= NEARLY_ALL, DIFFUSIVE);
    facts |= when(s->shifted >= MOST, SHIFTED);
    facts |= when(s->displaced >= NEARLY_ALL, DISPLACED);
    return facts | when(large && full && s->anchored >= NEARLY_ALL, ANCHORED);
}

static bool is_unbalanced(const Spec *spec)
{
    return !spec_is_open(spec) && !spec_has_trait(spec, KEEPS_SYMMETRY);
}

static bool varies(const Spec *spec)
{
    return !spec_is_open(spec) && spec_takes(spec, "cycle") && spec_is(spec, "cycle", "k");
}

Facts facts_of(const Survey *survey, const Plan *asked)
{
    const bool unbalanced =
        is_unbalanced(&asked->preconditioner) || is_unbalanced(&asked->plus) || asked->then.method;
    const bool varying = asked->inner.method || varies(&asked->preconditioner) ||
                         varies(&asked->plus) || varies(&asked->then);
    const Spec *m = &asked->preconditioner;
    const bool definite =
        spec_names(m, "none") ||
        (has_one_sign(survey) && (spec_names(m, "jacobi") || spec_names(m, "ssor")));
    return matrix_facts(survey) | when(!definite, EITHER_SIGN) |
           when(!spec_is_open(&asked->preconditioner), NAMED) | when(asked->level > 0, LEVELLED) |
           when(unbalanced, UNBALANCED) | when(varying, VARYING);
}

static const char *describe_symmetry(const Survey *s, Facts facts)
{
    const bool is_complex = s->field == FIELD_COMPLEX;
    if ((facts & (DEFINITE | SHIFTED)) == DEFINITE)
        return is_complex ? "Hermitian and may be definite" : "symmetric and may be definite";
    if (facts & HERMITIAN)
        return is_complex ? "Hermitian and looks indefinite" : "symmetric and looks indefinite";
    return facts & SYMMETRIC ? "complex symmetric" : "not symmetric";
}

static Status describe_diagonal(Pool *pool, const Survey *s, Facts facts, char **text)
{
    const Properties *p = &s->properties;
    if (p->zero_diagonals > 0)
        return pool_printf(pool, text, "has %d zero%s", p->zero_diagonals,
                           p->zero_diagonals == 1 ? "" : "s");
    return pool_printf(pool, text, "%s and %s",
                       p->positive_diagonals == s->rows   ? "is positive"
                       : p->negative_diagonals == s->rows ? "is negative"
                                                          : "has mixed signs",
                       p->dominant_rows == s->rows ? "dominates every row"
                       : facts & WEIGHTY           ? "is heavy"
                                                   : "is light");
}

Status facts_describe(Pool *pool, const Survey *survey, char **text)
{
    const Facts facts = matrix_facts(survey);
    if (facts & RECTANGULAR)
        return pool_printf(pool, text, "the matrix is %d x %d, not square", survey->rows,
                           survey->columns);
    char *diagonal;
    TRY(describe_diagonal(pool, survey, facts, &diagonal));
    return pool_printf(pool, text, "the matrix is %s%s; its diagonal %s%s%s%s",
                       facts & LARGE ? "large, " : "", describe_symmetry(survey, facts), diagonal,
                       facts & SHIFTED                                 ? "; it resembles waves"
                       : (facts & (DIFFUSIVE | DOMINANT)) == DIFFUSIVE ? "; it resembles diffusion"
                                                                       : "",
                       facts & BLOCKS ? "; its unknowns come in blocks" : "",
                       survey->local ? "" : "; its numbering is scattered");
}
