/* The runs of all plans on one matrix, within the batch of matrices that a command names. */
#ifndef ITSOLVE_CLI_CONTEST_H
#define ITSOLVE_CLI_CONTEST_H

#include "cli/plans.h"
#include "report/ranking.h"
#include "report/report.h"

typedef struct {
    Pool *pool;
    const Options *options;
    const Engine *engine;
    Plans plans;
    Report report;
    RunPlot plot;
    Table table;       /* of a batch with one plan: a row a matrix */
    Standing *overall; /* of each plan, on all matrices */
    Status gravest;    /* of the failures that have been reported */
} Batch;

/* Runs every plan on a system that lives in `pool`, ranks them and writes the winner's solution. If
 * the system could not be read, `unread` says why, and every run fails with it. */
Status contest_run(Batch *batch, Pool *pool, const Loaded *system, const Notes *notes,
                   const char *unread);

/* Prints the message of a failure after which the command goes on. */
void batch_absorb(Batch *batch, Status status);

#endif
