#include "report/spectrum.h"

#include "report/escape.h"
#include "report/text.h"

enum { LISTED_AT_EACH_END = 8, LINE_SIZE = 256 };

static const char *const FINDINGS[] = {NULL, "dense", "lanczos", "arnoldi"};

static void put_eigenvalues(Fields *line, const Spectrum *s)
{
    put_list(line, "eigenvalues");
    for (Index k = 0; k < s->count; k++) {
        put_list(line, NULL);
        put_number(line, NULL, creal(s->eigenvalue[k]));
        put_number(line, NULL, cimag(s->eigenvalue[k]));
        put_end(line);
    }
    put_end(line);
}

static void put_count(Fields *line, const char *key, double count)
{
    if (isnan(count))
        put_null(line, key);
    else
        put_integer(line, key, (int64_t)count);
}

static void print_fields(FILE *stream, FieldStyle style, const SpectrumRecord *record)
{
    const Spectrum *s = record->spectrum;
    const Result *solve = record->solve;
    char text[SPEC_TEXT];
    Fields line = fields_begin(stream, style);
    put_text(&line, "matrix", record->system->name);
    put_text(&line, "method", record->method);
    put_integer(&line, "n", record->system->a.rows);
    put_text(&line, "algorithm", FINDINGS[s->finding]);
    put_boolean(&line, "settled", s->settled);
    put_number(&line, "lambda_min", s->least);
    put_number(&line, "lambda_max", s->greatest);
    put_number(&line, "modulus_min", s->least_modulus);
    put_number(&line, "modulus_max", s->greatest_modulus);
    put_number(&line, "condition", s->condition);
    put_number(&line, "radius", s->radius);
    put_number(&line, "rate", s->rate);
    put_count(&line, "bound", s->bound);
    put_count(&line, "bound_large_outliers", s->large_outliers.steps);
    put_count(&line, "large_outliers", s->large_outliers.outliers);
    put_count(&line, "bound_small_outliers", s->small_outliers.steps);
    put_count(&line, "small_outliers", s->small_outliers.outliers);
    put_text(&line, "accelerator", spec_format(&solve->plan.accelerator, text));
    put_text(&line, "preconditioner", spec_format(&solve->plan.preconditioner, text));
    put_text(&line, "status", outcome_name(solve->outcome));
    put_integer(&line, "iterations", solve->iterations);
    put_list(&line, "notes");
    put_notes(&line, &solve->notes);
    put_end(&line);
    put_eigenvalues(&line, s);
    fields_end(&line);
}

static void print_eigenvalue_row(FILE *stream, FieldStyle style, const SpectrumRecord *record,
                                 Index k, double complex value)
{
    Fields line = fields_begin(stream, style);
    put_text(&line, "matrix", record->system->name);
    put_text(&line, "method", record->method);
    put_integer(&line, "index", k + 1);
    put_number(&line, "real", creal(value));
    put_number(&line, "imaginary", cimag(value));
    fields_end(&line);
}

static const char *spell(double value, char text[CELL_SIZE])
{
    snprintf(text, CELL_SIZE, isnan(value) ? "-" : "%.6g", value);
    return text;
}

static void print_heading(const SpectrumReport *report, const System *system)
{
    print_entry(report->stream, "matrix", system->name);
    if (report->label_width > 0)
        fprintf(report->stream, "\n%-*s %12s %12s %12s %9s %9s %6s %6s %6s  iterations\n",
                report->label_width, "method", "least", "greatest", "condition", "radius", "rate",
                "(1.2)", "(3.2)", "(3.3)");
}

static void print_table_row(const SpectrumReport *report, const SpectrumRecord *record)
{
    const Spectrum *s = record->spectrum;
    const Result *solve = record->solve;
    FILE *stream = report->stream;
    char cell[8][CELL_SIZE];
    print_safe(stream, record->method);
    fprintf(stream, "%*s %12s %12s %12s %9s %9s %6s %6s %6s  %10lld",
            report->label_width - safe_width(record->method), "", spell(s->least, cell[0]),
            spell(s->greatest, cell[1]), spell(s->condition, cell[2]), spell(s->radius, cell[3]),
            spell_number(s->rate, 6, 'f', cell[4]), spell(s->bound, cell[5]),
            spell(s->large_outliers.steps, cell[6]), spell(s->small_outliers.steps, cell[7]),
            (long long)solve->iterations);
    if (solve->outcome != OUTCOME_CONVERGED)
        fprintf(stream, " (%s)", outcome_name(solve->outcome));
    fputc('\n', stream);
}

static void list_eigenvalues(FILE *stream, const Spectrum *s)
{
    fputc('\n', stream);
    for (Index k = 0; k < s->count; k++) {
        if (k == LISTED_AT_EACH_END && s->count > 5 * LISTED_AT_EACH_END) {
            fprintf(stream, "%8s  (-f csv gives all)\n", "...");
            k = s->count - LISTED_AT_EACH_END;
        }
        fprintf(stream, "%8d %16.8e", k + 1, creal(s->eigenvalue[k]));
        if (cimag(s->eigenvalue[k]) != 0)
            fprintf(stream, " %+16.8ei", cimag(s->eigenvalue[k]));
        fputc('\n', stream);
    }
    fputc('\n', stream);
}

/* An entry whose text begins with a number, unless that is unknown. */
static void print_measure(FILE *stream, const char *key, double value, const char *meaning)
{
    char line[LINE_SIZE];
    snprintf(line, sizeof line, "%.6g%s", value, meaning);
    if (!isnan(value))
        print_entry(stream, key, line);
}

static void print_outlier_bound(FILE *stream, Bound bound, const char *source, const char *end)
{
    char meaning[LINE_SIZE / 2];
    snprintf(meaning, sizeof meaning, " by %s, with the %.0f %s apart", source, bound.outliers,
             end);
    print_measure(stream, "", bound.steps, meaning);
}

static void print_in_full(const SpectrumReport *report, const SpectrumRecord *record)
{
    static const char *const ways[] = {"none", "all, by LAPACK", "the outer ones, by Lanczos",
                                       "the outer ones, by Arnoldi"};
    const Spectrum *s = record->spectrum;
    const Result *solve = record->solve;
    FILE *stream = report->stream;
    char options[PLAN_TEXT], line[LINE_SIZE];
    print_entry(stream, "method", plan_options(&solve->plan, options));
    print_entry(stream, "spectrum", ways[s->finding]);
    if (!report->quiet && s->count > 0)
        list_eigenvalues(stream, s);
    print_measure(stream, "least", s->least, s->is_hermitian ? "" : " (real part)");
    print_measure(stream, "greatest", s->greatest, s->is_hermitian ? "" : " (real part)");
    print_measure(stream, "condition", s->condition, s->is_hermitian ? "" : " (ratio of moduli)");
    print_measure(stream, "radius", s->radius, " of I - M^-1 A");
    print_measure(stream, "rate", s->rate, " of CG");
    print_measure(stream, "bounds", s->bound,
                  " steps of CG meet the tolerance in the energy norm, by (1.2)");
    print_outlier_bound(stream, s->large_outliers, "(3.2)", "largest");
    print_outlier_bound(stream, s->small_outliers, "(3.3)", "smallest");
    snprintf(line, sizeof line, "%lld iterations, %s", (long long)solve->iterations,
             outcome_name(solve->outcome));
    print_entry(stream, "taken", line);
}

void print_spectrum(SpectrumReport *report, const SpectrumRecord *record)
{
    FILE *stream = report->stream;
    const bool is_first = !report->has_begun;
    report->has_begun = true;
    switch (report->format) {
    case FORMAT_JSON:
        print_fields(stream, FIELDS_JSON, record);
        break;
    case FORMAT_SUMMARY:
        if (is_first)
            print_fields(stream, FIELDS_CSV_HEADER, record);
        print_fields(stream, FIELDS_CSV_ROW, record);
        break;
    case FORMAT_CSV:
        if (is_first)
            print_eigenvalue_row(stream, FIELDS_CSV_HEADER, record, 0, 0);
        for (Index k = 0; k < record->spectrum->count; k++)
            print_eigenvalue_row(stream, FIELDS_CSV_ROW, record, k,
                                 record->spectrum->eigenvalue[k]);
        break;
    case FORMAT_TEXT:
        if (is_first)
            print_heading(report, record->system);
        (report->label_width > 0 ? print_table_row : print_in_full)(report, record);
    }
}
