#include "report/text.h"

#include "report/escape.h"
#include "report/terminal.h"

#include <inttypes.h>
#include <string.h>

const char *spell_seconds(double seconds, char text[CELL_SIZE])
{
    const bool milli = seconds < 0.9995;
    const double value = milli ? 1e3 * seconds : seconds;
    const int decimals = value < 9.995 ? 2 : value < 99.95 ? 1 : 0;
    snprintf(text, CELL_SIZE, "%.*f %s", decimals, value, milli ? "ms" : "s");
    return text;
}

const char *spell_number(double value, int decimals, char style, char text[CELL_SIZE])
{
    if (!isfinite(value))
        return "-";
    snprintf(text, CELL_SIZE, style == 'f' && fabs(value) < 1e9 ? "%.*f" : "%.*e", decimals, value);
    return text;
}

void print_outcome_name(FILE *stream, Outcome outcome, int width)
{
    fprintf(stream, "%s%-*s%s", ink(stream, outcome == OUTCOME_CONVERGED ? INK_GOOD : INK_BAD),
            width, outcome_name(outcome), ink(stream, INK_PLAIN));
}

static void print_key(FILE *stream, const char *key)
{
    fprintf(stream, "%s%-*s%s", ink(stream, INK_BOLD), (int)strlen(ENTRY_INDENT), key,
            ink(stream, INK_PLAIN));
}

void print_entry(FILE *stream, const char *key, const char *text)
{
    print_key(stream, key);
    print_safe(stream, text);
    fputc('\n', stream);
}

static const char *plural(int64_t count)
{
    return count == 1 ? "" : "s";
}

void print_system(FILE *stream, const Loaded *system, const Notes *notes)
{
    if (system->right_hand_sides == 0) { /* it could not be read */
        print_entry(stream, "matrix", system->name);
        return;
    }
    print_key(stream, "matrix");
    print_safe(stream, system->name);
    fprintf(stream, ": %" PRId64 " x %" PRId64 ", %" PRId64 " %s, %s\n", system->rows,
            system->columns, system->entries, system->entries == 1 ? "entry" : "entries",
            system->field == FIELD_COMPLEX ? "complex" : "real");
    print_key(stream, "rhs");
    if (strcmp(system->rhs_origin, "A*1") == 0)
        fputs("none given, so b = ", stream);
    print_safe(stream, system->rhs_origin);
    if (system->right_hand_sides > 1)
        fprintf(stream, ", %d columns", system->right_hand_sides);
    fputc('\n', stream);
    print_remarks(stream, ENTRY_INDENT, notes->first);
}

void print_text_history_header(FILE *stream, bool with_error)
{
    fprintf(stream, "\n%s%9s %13s %13s%s%s\n", ink(stream, INK_BOLD), "iteration", "residual",
            "relative", with_error ? "         error" : "", ink(stream, INK_PLAIN));
}

void print_text_history_row(FILE *stream, const HistoryRow *row, bool with_error)
{
    char cell[2][CELL_SIZE];
    fprintf(stream, "%9" PRId64 " %13s %13s", row->iteration,
            spell_number(row->residual, 5, 'e', cell[0]),
            spell_number(row->relative_residual, 5, 'e', cell[1]));
    if (with_error)
        fprintf(stream, " %13s", spell_number(row->error, 5, 'e', cell[0]));
    fputc('\n', stream);
}

void print_thinned_history(FILE *stream, const Result *result, bool with_error, int most)
{
    static const int64_t factors[] = {1, 2, 5};
    const int64_t last = result->history_rows - 1;
    int64_t stride = 1;
    for (int64_t k = 0, decade = 1; divide_up(last, stride) >= most; k++) {
        decade *= k > 0 && k % 3 == 0 ? 10 : 1;
        stride = decade * factors[k % 3];
    }
    print_text_history_header(stream, with_error);
    for (int64_t k = 0; k <= last; k++)
        if (k % stride == 0 || k == last)
            print_text_history_row(stream, &result->history[k], with_error);
}

static void print_accuracy(FILE *stream, const Result *result)
{
    char cell[3][CELL_SIZE];
    if (isfinite(result->residual)) {
        print_key(stream, "residual");
        fprintf(stream, "%s, relative %s (recomputed); backward error %s\n",
                spell_number(result->residual, 2, 'e', cell[0]),
                spell_number(result->relative_residual, 2, 'e', cell[1]),
                spell_number(result->backward_error, 1, 'e', cell[2]));
    }
    if (isfinite(result->error)) {
        print_key(stream, "error");
        fprintf(stream, "%.2e in the max norm\n", result->error);
    }
}

static void print_work(FILE *stream, const Record *record)
{
    const Result *result = record->result;
    char cell[CELL_SIZE];
    if (result->iterations == 0)
        return;
    print_key(stream, "work");
    fprintf(stream, "%" PRId64 " matvec%s", result->matvecs, plural(result->matvecs));
    if (isfinite(result->fill))
        fprintf(stream, ", fill %.2f", result->fill);
    if (result->multiplications > 0)
        fprintf(stream, ", %.1f multiplications per unknown and iteration",
                result->multiplications);
    fputc('\n', stream);
    if (!isfinite(result->reduction_factor))
        return;
    print_key(stream, "rate");
    fprintf(stream, "reduction factor %.5g", result->reduction_factor);
    if (record_it(record) > 0)
        fprintf(stream, ", It %s", spell_number(record_it(record), 2, 'f', cell));
    if (record_eff(record) > 0)
        fprintf(stream, ", Eff %s", spell_number(record_eff(record), 1, 'f', cell));
    if (isfinite(result->condition_estimate))
        fprintf(stream, "; condition about %.3g", result->condition_estimate);
    fputc('\n', stream);
}

void print_outcome(FILE *stream, const Record *record)
{
    const Result *result = record->result;
    char cell[3][CELL_SIZE];
    print_key(stream, "status");
    print_outcome_name(stream, result->outcome, 0);
    fprintf(stream, " after %" PRId64 " iteration%s\n", result->iterations,
            plural(result->iterations));
    print_accuracy(stream, result);
    print_work(stream, record);
    print_key(stream, "time");
    fprintf(stream, "read %s, set-up %s, solve %s, ",
            spell_seconds(record->system->read_seconds, cell[0]),
            spell_seconds(result->setup_seconds, cell[1]),
            spell_seconds(result->solve_seconds, cell[2]));
    if (record->engine->ranks > 1)
        fprintf(stream, "%d ranks\n", record->engine->ranks);
    else
        fprintf(stream, "%d thread%s\n", result->threads, plural(result->threads));
}
