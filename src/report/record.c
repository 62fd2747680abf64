#include "report/record.h"

double record_it(const Record *record)
{
    const double factor = record->result->reduction_factor;
    return factor >= 0 && factor < 1 ? -1 / log(factor) : NAN;
}

double record_eff(const Record *record)
{
    const double per_product = (double)record->system->entries / (double)record->system->columns;
    return record_it(record) * record->result->multiplications / per_product;
}

static void put_spec(Fields *line, const char *key, const Spec *spec)
{
    char text[SPEC_TEXT];
    put_text(line, key, spec->method ? spec_format(spec, text) : "auto");
}

static void put_scalars(Fields *line, const Record *record)
{
    const Loaded *system = record->system;
    const Result *result = record->result;
    const bool read = system->right_hand_sides > 0;
    char options[PLAN_TEXT];
    put_text(line, "matrix", system->name);
    put_number(line, "n", read ? (double)system->rows : NAN);
    put_number(line, "nnz", read ? (double)system->entries : NAN);
    put_text(line, "field", !read ? NULL : system->field == FIELD_COMPLEX ? "complex" : "real");
    put_text(line, "method", record->label);
    put_spec(line, "accelerator", &result->plan.accelerator);
    put_spec(line, "preconditioner", &result->plan.preconditioner);
    put_spec(line, "order", &result->plan.order);
    put_spec(line, "scale", &result->plan.scale);
    put_text(line, "status", outcome_name(result->outcome));
    put_integer(line, "iterations", result->iterations);
    put_number(line, "residual", result->residual);
    put_number(line, "relative_residual", result->relative_residual);
    put_number(line, "backward_error", result->backward_error);
    put_number(line, "error", result->error);
    put_number(line, "fill", result->fill);
    put_seconds(line, "read_seconds", system->read_seconds);
    put_seconds(line, "setup_seconds", result->setup_seconds);
    put_seconds(line, "solve_seconds", result->solve_seconds);
    put_integer(line, "threads", result->threads);
    put_integer(line, "matvecs", result->matvecs);
    put_number(line, "multiplications", result->multiplications);
    put_number(line, "reduction_factor", result->reduction_factor);
    put_number(line, "condition_estimate", result->condition_estimate);
    put_text(line, "options", plan_options(&result->plan, options));
    put_text(line, "rhs", system->rhs_origin);
    put_integer(line, "rhs_column", record->column + 1);
    put_text(line, "message", result->message[0] ? result->message : NULL);
    put_number(line, "it", record_it(record));
    put_number(line, "eff", record_eff(record));
    put_text(line, "engine", record->engine->name);
    put_integer(line, "ranks", record->engine->ranks);
}

void print_summary(FILE *stream, FieldStyle style, const Record *record)
{
    Fields line = fields_begin(stream, style);
    put_scalars(&line, record);
    fields_end(&line);
}

void print_json(FILE *stream, const Record *record, bool with_history)
{
    const Result *result = record->result;
    Fields line = fields_begin(stream, FIELDS_JSON);
    put_scalars(&line, record);
    put_list(&line, "notes");
    put_notes(&line, record->input_notes);
    put_notes(&line, &result->notes);
    put_end(&line);
    if (with_history) {
        put_list(&line, "history");
        for (int64_t k = 0; k < result->history_rows; k++)
            put_number(&line, NULL, result->history[k].relative_residual);
        put_end(&line);
    }
    fields_end(&line);
}

void print_history_header(FILE *stream)
{
    fputs("matrix,method,iteration,residual,relative_residual,error,seconds\n", stream);
}

void print_history_row(FILE *stream, const Record *record, const HistoryRow *row)
{
    Fields line = fields_begin(stream, FIELDS_CSV_ROW);
    put_text(&line, NULL, record->system->name);
    put_text(&line, NULL, record->label);
    put_integer(&line, NULL, row->iteration);
    put_number(&line, NULL, row->residual);
    put_number(&line, NULL, row->relative_residual);
    put_number(&line, NULL, row->error);
    put_seconds(&line, NULL, row->seconds);
    fields_end(&line);
}
