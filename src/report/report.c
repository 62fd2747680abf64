#include "report/report.h"

#include "base/clock.h"
#include "report/progress.h"
#include "report/terminal.h"
#include "report/text.h"

#include <errno.h>
#include <string.h>

/* Soon enough for a live plot, and seldom enough to cost nothing. */
static const double FLUSH_SECONDS = 0.05;

/* The lines of a text report besides its history, and the bounds on those of a thinned history. */
enum { OTHER_LINES = 14, FEWEST_ROWS = 8, MOST_ROWS = 30 };

static bool tells_story(const Report *report)
{
    return report->format == FORMAT_TEXT && !report->tabulates;
}

static Status flush(Report *report)
{
    report->flushed = clock_seconds();
    if (report->history && fflush(report->history) != 0)
        report->history_error = errno;
    const Status status = flush_stdout();
    return report->outlives_stdout ? OK : status;
}

/* Makes room for what is about to be printed. */
static FILE *claim(const Report *report)
{
    if (progress_is_on() && is_terminal(report->stream))
        progress_clear();
    return report->stream;
}

static Status warn(Report *report, const Notes *notes)
{
    const char *subject = report->is_batch ? report->record->system->name : NULL;
    return print_warnings_about(subject, notes, &report->said);
}

Status report_system(Report *report, Pool *pool, const Loaded *system, const Notes *notes)
{
    report->said = (Notes){.pool = pool};
    TRY(print_warnings(notes, &report->said));
    if (report->format != FORMAT_TEXT || (report->is_batch && report->plans == 1))
        return OK;
    fputs(report->has_header ? "\n" : "", claim(report));
    report->has_header = true;
    print_system(report->stream, system, notes);
    return flush(report);
}

static void show_step(const Report *report, const char *doing, const Plan *plan)
{
    if (!progress_is_on())
        return;
    char options[PLAN_TEXT], place[64] = "";
    const char *matrix = report->record->system->name, *slash = strrchr(matrix, '/');
    if (report->plans > 1)
        snprintf(place, sizeof place, "%d/%d ", report->plan + 1, report->plans);
    progress_step("%s%s%s%s%s",
                  !report->is_batch ? ""
                  : slash           ? slash + 1
                                    : matrix,
                  report->is_batch ? " " : "", place, doing, plan_options(plan, options));
}

static void print_new_remarks(Report *report, const char *lead, const Result *result)
{
    const Note *first = result->notes.first;
    for (int64_t k = 0; k < report->notes_printed && first; k++)
        first = first->next;
    print_remarks(claim(report), lead, first);
    for (; first; first = first->next)
        report->notes_printed++;
}

static void announce(Report *report, const Result *result)
{
    char options[PLAN_TEXT];
    FILE *stream = claim(report);
    if (report->record->system->right_hand_sides > 1 && !report->announced) {
        snprintf(options, sizeof options, "%d", report->record->column + 1);
        fputc('\n', stream);
        print_entry(stream, "column", options);
    }
    if (report->announced && report->is_live)
        fputc('\n', stream);
    print_entry(stream, "method", *plan_options(&result->plan, options) ? options : "auto");
    print_new_remarks(report, ENTRY_INDENT, result);
    report->announced = true;
}

static void print_new_rows(Report *report, const Result *result)
{
    for (int64_t k = MIN(report->rows_printed, result->history_rows); k < result->history_rows;
         k++) {
        const HistoryRow *row = &result->history[k];
        if (report->history)
            print_history_row(report->history, report->record, row);
        if (report->format == FORMAT_CSV && !report->quiet)
            print_history_row(claim(report), report->record, row);
        if (report->is_live)
            print_text_history_row(report->stream, row, report->job->follows_error);
    }
    report->rows_printed = result->history_rows;
}

static Status on_setting_up(void *context, const Result *result)
{
    show_step(context, "setting up ", &result->plan);
    return flush(context);
}

static Status on_iterating(void *context, const Result *result)
{
    Report *report = context;
    if (tells_story(report))
        announce(report, result);
    TRY(warn(report, &result->notes));
    if (report->is_live)
        print_text_history_header(report->stream, report->job->follows_error);
    show_step(report, "", &result->plan);
    report->flushed = -INFINITY;
    return OK;
}

static Status on_row(void *context, const Result *result)
{
    Report *report = context;
    if (report->is_live && !report->announced)
        return OK;
    print_new_rows(report, result);
    if (clock_seconds() - report->flushed < FLUSH_SECONDS)
        return OK;
    progress_iterating(result, &report->job->controls);
    return flush(report);
}

void report_follow(Report *report, const Record *record, Job *job)
{
    report->record = record;
    report->job = job;
    report->rows_printed = report->notes_printed = 0;
    report->announced = false;
    report->is_live = tells_story(report) && !report->quiet && !is_terminal(report->stream);
    job->observer = (Observer){on_setting_up, on_iterating, on_row, report};
    if (report->format == FORMAT_CSV && !report->has_header) {
        print_history_header(claim(report));
        report->has_header = true;
    }
    if (report->history && !report->has_history_header)
        print_history_header(report->history);
    report->has_history_header = true;
    show_step(report, "inspecting the matrix ", &record->result->plan);
}

static void finish_story(Report *report, const Result *result)
{
    FILE *stream = claim(report);
    if (!report->announced) { /* it never came to iterate */
        announce(report, result);
        report->is_live = false;
    } else if (!report->is_live && !report->quiet) {
        const int room = terminal_size(stream).rows - OTHER_LINES - (int)report->notes_printed;
        print_thinned_history(stream, result, report->job->follows_error,
                              MIN(MAX(room, FEWEST_ROWS), MOST_ROWS));
    }
    print_new_rows(report, result);
    fputs(report->quiet ? "" : "\n", stream);
    print_outcome(stream, report->record);
    print_new_remarks(report, "note      ", result);
}

Status report_finish(Report *report)
{
    const Record *record = report->record;
    const Result *result = record->result;
    if (tells_story(report))
        finish_story(report, result);
    print_new_rows(report, result);
    if (report->format == FORMAT_CSV && report->quiet && result->history_rows > 0)
        print_history_row(claim(report), record, &result->history[result->history_rows - 1]);
    if (report->format == FORMAT_JSON)
        print_json(claim(report), record, !report->quiet);
    if (report->format == FORMAT_SUMMARY) {
        if (!report->has_header)
            print_summary(claim(report), FIELDS_CSV_HEADER, record);
        report->has_header = true;
        print_summary(claim(report), FIELDS_CSV_ROW, record);
    }
    TRY(warn(report, &result->notes));
    return flush(report);
}

void report_failure(const Report *report, const Record *record)
{
    const Result *result = record->result;
    const bool labels = report->plans > 1 || record->system->right_hand_sides > 1;
    const char *status = outcome_name(result->outcome);
    const bool says_status = strncmp(result->message, status, strlen(status)) == 0;
    print_error("%s%s%s%s%s%s%s", report->is_batch ? record->system->name : "",
                report->is_batch ? ": " : "", labels ? record->label : "", labels ? ": " : "",
                says_status ? "" : status, says_status ? "" : ": ", result->message);
}
