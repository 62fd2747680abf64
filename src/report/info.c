#include "report/info.h"

#include "report/escape.h"

static const char *field_name(const Survey *s)
{
    return s->field == FIELD_COMPLEX ? "complex" : "real";
}

static void put_method(Fields *line, const char *key, const Spec *spec)
{
    char text[SPEC_TEXT];
    put_text(line, key, spec ? spec_format(spec, text) : NULL);
}

static void put_plan(Fields *line, const Proposal *proposal)
{
    const Plan *plan = proposal ? &proposal->plan : NULL;
    char options[PLAN_TEXT];
    put_method(line, "accelerator", plan ? &plan->accelerator : NULL);
    put_method(line, "preconditioner", plan ? &plan->preconditioner : NULL);
    put_method(line, "order", plan ? &plan->order : NULL);
    put_method(line, "scale", plan ? &plan->scale : NULL);
    put_text(line, "options", plan ? plan_options(plan, options) : NULL);
    put_text(line, "reason", plan ? proposal->why : NULL);
}

static void put_grid(Fields *line, Grid grid)
{
    if (grid.nx == 0 && line->style == FIELDS_JSON) {
        put_null(line, "grid");
        return;
    }
    put_list(line, "grid");
    put_integer(line, NULL, grid.nx);
    put_integer(line, NULL, grid.ny);
    put_integer(line, NULL, grid.nz);
    put_end(line);
}

static void put_measures(Fields *line, const Portrait *p)
{
    const Properties *seen = &p->survey.properties;
    put_integer(line, "positive_diagonals", seen->positive_diagonals);
    put_integer(line, "negative_diagonals", seen->negative_diagonals);
    put_integer(line, "dominant_rows", seen->dominant_rows);
    put_boolean(line, "symmetric_pattern", p->symmetric_pattern);
    put_integer(line, "empty_rows", p->empty_rows);
    put_integer(line, "empty_columns", p->empty_columns);
    put_integer(line, "stored_zeros", p->stored_zeros);
    put_integer(line, "shortest_row", p->shortest_row);
    put_integer(line, "longest_row", p->longest_row);
    put_integer(line, "lower_bandwidth", p->lower_bandwidth);
    put_integer(line, "upper_bandwidth", p->upper_bandwidth);
    put_number(line, "smallest_entry", p->smallest_entry);
    put_number(line, "largest_entry", seen->largest_entry);
    put_number(line, "infinity_norm", seen->largest_row_sum);
    put_number(line, "frobenius_norm", p->frobenius_norm);
    put_integer(line, "block_size", p->survey.block);
    put_grid(line, p->grid);
    put_boolean(line, "local_numbering", p->survey.local);
}

static void print_fields(FILE *stream, FieldStyle style, const Portrait *p, const Notes *notes)
{
    const Survey *s = &p->survey;
    Fields line = fields_begin(stream, style);
    put_text(&line, "matrix", p->name);
    put_integer(&line, "rows", s->rows);
    put_integer(&line, "columns", s->columns);
    put_integer(&line, "nnz", s->entries);
    put_text(&line, "field", field_name(s));
    put_boolean(&line, "symmetric", s->properties.symmetry.symmetric);
    put_boolean(&line, "hermitian", s->properties.symmetry.hermitian);
    put_integer(&line, "zero_diagonals", s->properties.zero_diagonals);
    put_list(&line, "entry_sum");
    put_number(&line, NULL, p->entry_sum[0]);
    put_number(&line, NULL, p->entry_sum[1]);
    put_end(&line);
    put_measures(&line, p);
    put_plan(&line, p->proposals > 0 ? p->proposal : NULL);
    put_list(&line, "fallbacks");
    for (int k = 1; k < p->proposals; k++) {
        put_object(&line, NULL);
        put_plan(&line, &p->proposal[k]);
        put_end(&line);
    }
    put_end(&line);
    put_list(&line, "notes");
    put_notes(&line, notes);
    put_text(&line, NULL, p->description);
    put_end(&line);
    fields_end(&line);
}

static const char *symmetry_name(const Portrait *p)
{
    const Symmetry symmetry = p->survey.properties.symmetry;
    if (p->survey.field == FIELD_COMPLEX && symmetry.hermitian)
        return symmetry.symmetric ? "symmetric and Hermitian" : "Hermitian";
    return symmetry.symmetric ? "symmetric" : p->symmetric_pattern ? "of the pattern only" : "none";
}

static void print_structure(FILE *stream, const Portrait *p)
{
    fprintf(stream, "structure  bandwidth %d below and %d above", p->lower_bandwidth,
            p->upper_bandwidth);
    if (p->grid.nx > 0)
        fprintf(stream, "; a grid of %dx%d", p->grid.nx, p->grid.ny);
    if (p->grid.nz > 1)
        fprintf(stream, "x%d", p->grid.nz);
    if (p->survey.block > 1)
        fprintf(stream, "; blocks of %d", p->survey.block);
    fputs(p->survey.local ? "\n" : "; scattered numbering\n", stream);
    if (p->empty_rows > 0 || p->empty_columns > 0)
        fprintf(stream, "empty      rows: %d; columns: %d\n", p->empty_rows, p->empty_columns);
}

static void print_text(FILE *stream, const Portrait *p)
{
    const Survey *s = &p->survey;
    const Properties *seen = &s->properties;
    fputs("matrix     ", stream);
    print_safe(stream, p->name);
    fprintf(stream, "\nsize       %d x %d, %s\n", s->rows, s->columns, field_name(s));
    fprintf(stream, "entries    %lld, from %d to %d a row", (long long)s->entries, p->shortest_row,
            p->longest_row);
    if (p->stored_zeros > 0)
        fprintf(stream, "; stored zeros: %lld", (long long)p->stored_zeros);
    if (seen->largest_entry > 0)
        fprintf(stream, "\nmagnitudes from %.3g to %.3g", p->smallest_entry, seen->largest_entry);
    fprintf(stream, "\nsymmetry   %s\n", symmetry_name(p));
    fprintf(stream, "diagonal   %d positive, %d negative, %d zero; dominant in %d of %d rows\n",
            seen->positive_diagonals, seen->negative_diagonals, seen->zero_diagonals,
            seen->dominant_rows, s->rows);
    print_structure(stream, p);
    fprintf(stream, "\nauto       %s\n", p->description);
    for (int k = 0; k < p->proposals; k++) {
        char options[PLAN_TEXT];
        fputs(k == 0 ? "plan       " : "failing it ", stream);
        print_safe(stream, plan_options(&p->proposal[k].plan, options));
        fprintf(stream, "\n             %s\n", p->proposal[k].why);
    }
}

void print_portrait(FILE *stream, Format format, const Portrait *portrait, const Notes *notes,
                    bool first)
{
    if (format == FORMAT_TEXT) {
        fputs(first ? "" : "\n", stream);
        print_text(stream, portrait);
        return;
    }
    if (format != FORMAT_JSON && first)
        print_fields(stream, FIELDS_CSV_HEADER, portrait, notes);
    print_fields(stream, format == FORMAT_JSON ? FIELDS_JSON : FIELDS_CSV_ROW, portrait, notes);
}
