#include "report/ranking.h"

#include "report/escape.h"
#include "report/terminal.h"
#include "report/text.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

TableRow table_row(const char *name, const Result *result)
{
    return (TableRow){
        name,         result->outcome,       result->iterations,   result->relative_residual,
        result->fill, result->setup_seconds, result->solve_seconds};
}

void standing_add(Standing *standing, const TableRow *row)
{
    if (standing->row)
        standing->row[standing->runs] = *row;
    standing->runs++;
    standing->seconds += row->setup_seconds + row->solve_seconds;
    if (row->outcome == OUTCOME_CONVERGED)
        return;
    standing->failures++;
    const bool has_iterate = row->outcome != OUTCOME_SETUP_FAILED && !isnan(row->relative_residual);
    standing->worst_residual =
        fmax(standing->worst_residual, has_iterate ? row->relative_residual : INFINITY);
}

static int solved(const Standing *standing)
{
    return standing->runs - standing->failures;
}

bool standing_beats(const Standing *a, const Standing *b)
{
    if (solved(a) != solved(b))
        return solved(a) > solved(b);
    const double of_a = solved(a) > 0 ? a->seconds : a->worst_residual;
    const double of_b = solved(b) > 0 ? b->seconds : b->worst_residual;
    return of_a != of_b ? of_a < of_b : a->place < b->place;
}

static int compare_standings(const void *a, const void *b)
{
    return standing_beats(b, a) - standing_beats(a, b);
}

static void print_name(FILE *stream, const char *name, int width)
{
    print_safe(stream, name);
    fprintf(stream, "%*s  ", MAX(width - safe_width(name), 0), "");
}

void print_table_header(const Table *table, const char *first_heading)
{
    fprintf(table->stream, "%s%-*s  %-*s %10s %9s %5s %8s %8s %8s%s\n",
            ink(table->stream, INK_BOLD), table->name_width, first_heading, table->status_width,
            "status", "iterations", "residual", "fill", "set-up", "solve", "total",
            ink(table->stream, INK_PLAIN));
}

void print_table_row(const Table *table, const TableRow *row)
{
    char cell[5][CELL_SIZE];
    print_name(table->stream, row->name, table->name_width);
    print_outcome_name(table->stream, row->outcome, table->status_width);
    fprintf(table->stream, " %10" PRId64 " %9s %5s %8s %8s %8s\n", row->iterations,
            spell_number(row->relative_residual, 2, 'e', cell[0]),
            spell_number(row->fill, row->fill < 100 ? 2 : 0, 'f', cell[1]),
            spell_seconds(row->setup_seconds, cell[2]), spell_seconds(row->solve_seconds, cell[3]),
            spell_seconds(row->setup_seconds + row->solve_seconds, cell[4]));
}

static void print_winner(FILE *stream, const Standing *best)
{
    fputc('\n', stream);
    if (solved(best) > 0)
        print_entry(stream, "winner", *best->options ? best->options : "-a auto -p auto");
    else
        print_entry(stream, "winner", "none: no run converged");
}

void print_ranking(FILE *stream, Standing *standing, int count)
{
    Table table = {stream, (int)strlen("method"), (int)strlen("status")};
    qsort(standing, (size_t)count, sizeof *standing, compare_standings);
    for (int k = 0; k < count; k++) {
        for (const TableRow *row = standing[k].row; row < standing[k].row + standing[k].runs;
             row++) {
            table.name_width = MAX(table.name_width, safe_width(row->name));
            table.status_width = MAX(table.status_width, (int)strlen(outcome_name(row->outcome)));
        }
    }
    fputc('\n', stream);
    print_table_header(&table, "method");
    for (int k = 0; k < count; k++)
        for (int j = 0; j < standing[k].runs; j++)
            print_table_row(&table, &standing[k].row[j]);
    print_winner(stream, standing);
}

void print_batch_ranking(FILE *stream, Standing *standing, int count)
{
    int width = (int)strlen("all matrices");
    qsort(standing, (size_t)count, sizeof *standing, compare_standings);
    for (int k = 0; k < count; k++)
        width = MAX(width, safe_width(standing[k].label));
    fprintf(stream, "\n%s%-*s  %9s %7s %7s %9s%s\n", ink(stream, INK_BOLD), width, "all matrices",
            "converged", "failed", "wins", "total", ink(stream, INK_PLAIN));
    for (int k = 0; k < count; k++) {
        char cell[CELL_SIZE];
        print_name(stream, standing[k].label, width);
        fprintf(stream, "%9d %7d %7d %9s\n", solved(&standing[k]), standing[k].failures,
                standing[k].wins, spell_seconds(standing[k].seconds, cell));
    }
    print_winner(stream, standing);
}
