/* Which method did best, and the tables that say so. */
#ifndef ITSOLVE_REPORT_RANKING_H
#define ITSOLVE_REPORT_RANKING_H

#include "solve/result.h"

#include <stdio.h>

/* What a table keeps of one run. */
typedef struct {
    const char *name;
    Outcome outcome;
    int64_t iterations;
    double relative_residual, fill, setup_seconds, solve_seconds;
    double multiplications; /* per unknown, in all */
    const char *chosen;     /* the options of what auto chose, or NULL */
} TableRow;

typedef enum { COST_SECONDS, COST_MULTIPLICATIONS, COSTS } Cost;

/* The runs of one plan: on the right-hand sides of a matrix, or on a whole batch. */
typedef struct {
    const char *label;
    const char *options; /* that repeat it */
    int place;           /* on the command line, which breaks ties */
    int runs, failures, wins;
    double cost[COSTS];
    double worst_residual; /* relative, of the failures */
    TableRow *row;         /* one for each run; NULL for a batch */
} Standing;

TableRow table_row(const char *name, const Result *result);

/* A set-up that serves several right-hand sides costs only once: with the first. */
void standing_add(Standing *standing, const TableRow *row, Index column);

/* More converged runs come first, then the lower cost; without any, the smaller residual. */
bool standing_beats(const Standing *a, const Standing *b, Cost cost);

/* The fairer cost for the runs of one sweep. Where all have the same fill, their set-ups are alike
 * and their times differ by work and by noise, so it is the work. */
Cost cost_for_sweep(const Standing *standing, int count);

typedef struct {
    FILE *stream;
    int name_width, status_width;
} Table;

void print_table_header(const Table *table, const char *first_heading);
void print_table_row(const Table *table, const TableRow *row);

/* Each sorts the standings, prints them and ends with the options of the winner. */
void print_ranking(FILE *stream, Standing *standing, int count, Cost cost);
void print_batch_ranking(FILE *stream, Standing *standing, int count);

#endif
