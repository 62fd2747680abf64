/* Follows the runs of one command and prints each in the chosen format, as it is made. The tables
 * of a comparison are report/ranking.h. */
#ifndef ITSOLVE_REPORT_REPORT_H
#define ITSOLVE_REPORT_REPORT_H

#include "report/record.h"

typedef struct {
    FILE *stream; /* stdout, or stderr where an output has taken that */
    Format format;
    bool quiet;
    bool tabulates;       /* the text is a table, which the caller prints */
    bool is_batch;        /* messages name the matrix */
    bool outlives_stdout; /* a failure of stdout does not end a run */
    FILE *history;        /* of --history, or NULL */
    int plans, plan;      /* how many there are, and which is running */

    /* The rest starts as zero. */
    Notes said; /* the warnings about this system so far */
    bool has_header, has_history_header;
    bool is_live; /* the text's history is printed row by row, not thinned at the end */
    double flushed;
    int history_error; /* the errno of a write that failed */
    const Record *record;
    const Job *job;
    int64_t rows_printed, notes_printed;
    bool announced;
} Report;

/* Begins the runs on a system, which lives in `pool`. */
Status report_system(Report *report, Pool *pool, const Loaded *system, const Notes *notes);

/* Begins a run, and makes the report the observer of its job. */
void report_follow(Report *report, const Record *record, Job *job);

/* Ends the run: prints what is left of it, and its warnings. */
Status report_finish(Report *report);

/* Says on stderr why a run did not converge. */
void report_failure(const Report *report, const Record *record);

#endif
