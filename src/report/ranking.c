#include "report/ranking.h"

#include "report/escape.h"
#include "report/terminal.h"
#include "report/text.h"

#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

TableRow table_row(const char *name, const Result *result)
{
    return (TableRow){name,
                      result->outcome,
                      result->iterations,
                      result->relative_residual,
                      result->fill,
                      result->setup_seconds,
                      result->solve_seconds,
                      result->multiplications * (double)result->iterations,
                      NULL};
}

void standing_add(Standing *standing, const TableRow *row, Index column)
{
    if (standing->row)
        standing->row[standing->runs] = *row;
    standing->runs++;
    standing->cost[COST_SECONDS] += (column == 0 ? row->setup_seconds : 0) + row->solve_seconds;
    standing->cost[COST_MULTIPLICATIONS] += row->multiplications;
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

bool standing_beats(const Standing *a, const Standing *b, Cost cost)
{
    if (solved(a) != solved(b))
        return solved(a) > solved(b);
    const double of_a = solved(a) > 0 ? a->cost[cost] : a->worst_residual;
    const double of_b = solved(b) > 0 ? b->cost[cost] : b->worst_residual;
    return of_a != of_b ? of_a < of_b : a->place < b->place;
}

Cost cost_for_sweep(const Standing *standing, int count)
{
    const Standing *first = NULL;
    for (const Standing *next = standing; next < standing + count; next++) {
        if (solved(next) == 0)
            continue;
        first = first ? first : next;
        if (next->row->fill != first->row->fill || !(next->cost[COST_MULTIPLICATIONS] > 0))
            return COST_SECONDS;
    }
    return first ? COST_MULTIPLICATIONS : COST_SECONDS;
}

static int compare_standings(const void *a, const void *b, void *cost)
{
    return standing_beats(b, a, *(Cost *)cost) - standing_beats(a, b, *(Cost *)cost);
}

static void sort_standings(Standing *standing, int count, Cost cost)
{
    qsort_r(standing, (size_t)count, sizeof *standing, compare_standings, &cost);
}

static void print_name(FILE *stream, const char *name, int width)
{
    print_safe(stream, name);
    fprintf(stream, "%*s  ", MAX(width - safe_width(name), 0), "");
}

/* The columns of the numbers, in full and where a terminal is too narrow for that. */
typedef struct {
    const char *iterations, *before_unit;
    int residual_decimals, time_width;
} Cut;

static const Cut wide = {"iterations", " ", 2, 8}, narrow = {"iter.", "", 1, 6};
enum { FILL_WIDTH = 5 };

static int residual_width(const Cut *cut)
{
    return cut->residual_decimals + (int)strlen(" 1.e-08");
}

/* What is left of a terminal's line after a row. */
static int room_left(const Table *table, const Cut *cut)
{
    if (!is_terminal(table->stream))
        return INT_MAX;
    const int numbers =
        (int)strlen(cut->iterations) + residual_width(cut) + FILL_WIDTH + 3 * cut->time_width;
    const int gaps = 8;
    return terminal_size(table->stream).columns - table->name_width - table->status_width -
           numbers - gaps;
}

static const Cut *cut_of(const Table *table)
{
    return room_left(table, &wide) >= 0 ? &wide : &narrow;
}

static void print_time(FILE *stream, const Cut *cut, double seconds)
{
    char text[CELL_SIZE], cell[2 * CELL_SIZE];
    const int digits = (int)strcspn(spell_seconds(seconds, text), " ");
    snprintf(cell, sizeof cell, "%.*s%s%s", digits, text, cut->before_unit, text + digits + 1);
    fprintf(stream, " %*s", cut->time_width, cell);
}

void print_table_header(const Table *table, const char *first_heading)
{
    const Cut *cut = cut_of(table);
    fprintf(table->stream, "%s%-*s  %-*s %s %*s %*s %*s %*s %*s%s\n", ink(table->stream, INK_BOLD),
            table->name_width, first_heading, table->status_width, "status", cut->iterations,
            residual_width(cut), "residual", FILL_WIDTH, "fill", cut->time_width, "set-up",
            cut->time_width, "solve", cut->time_width, "total", ink(table->stream, INK_PLAIN));
}

void print_table_row(const Table *table, const TableRow *row)
{
    FILE *stream = table->stream;
    const Cut *cut = cut_of(table);
    char cell[2][CELL_SIZE];
    print_name(stream, row->name, table->name_width);
    print_outcome_name(stream, row->outcome, table->status_width);
    fprintf(stream, " %*" PRId64 " %*s %*s", (int)strlen(cut->iterations), row->iterations,
            residual_width(cut),
            spell_number(row->relative_residual, cut->residual_decimals, 'e', cell[0]), FILL_WIDTH,
            spell_number(row->fill, row->fill < 100 ? 2 : 0, 'f', cell[1]));
    print_time(stream, cut, row->setup_seconds);
    print_time(stream, cut, row->solve_seconds);
    print_time(stream, cut, row->setup_seconds + row->solve_seconds);
    if (row->chosen && safe_width(row->chosen) + 2 <= room_left(table, cut)) {
        fputs("  ", stream);
        print_safe(stream, row->chosen);
    }
    fputc('\n', stream);
}

static void print_winner(FILE *stream, const Standing *best, Cost cost)
{
    fputc('\n', stream);
    if (solved(best) > 0)
        print_entry(stream, "ranked by",
                    cost == COST_SECONDS ? "total time"
                                         : "multiplications, as the set-ups are alike");
    if (solved(best) > 0)
        print_entry(stream, "winner", *best->options ? best->options : "-a auto -p auto");
    else
        print_entry(stream, "winner", "none: no run converged");
}

void print_ranking(FILE *stream, Standing *standing, int count, Cost cost)
{
    Table table = {stream, (int)strlen("method"), (int)strlen("status")};
    sort_standings(standing, count, cost);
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
    print_winner(stream, standing, cost);
}

void print_batch_ranking(FILE *stream, Standing *standing, int count)
{
    int width = (int)strlen("all matrices");
    sort_standings(standing, count, COST_SECONDS);
    for (int k = 0; k < count; k++)
        width = MAX(width, safe_width(standing[k].label));
    fprintf(stream, "\n%s%-*s  %9s %7s %7s %9s%s\n", ink(stream, INK_BOLD), width, "all matrices",
            "converged", "failed", "wins", "total", ink(stream, INK_PLAIN));
    for (int k = 0; k < count; k++) {
        char cell[CELL_SIZE];
        print_name(stream, standing[k].label, width);
        fprintf(stream, "%9d %7d %7d %9s\n", solved(&standing[k]), standing[k].failures,
                standing[k].wins, spell_seconds(standing[k].cost[COST_SECONDS], cell));
    }
    print_winner(stream, standing, COST_SECONDS);
}
