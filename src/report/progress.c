#include "report/progress.h"

#include "base/clock.h"
#include "base/interrupt.h"
#include "report/escape.h"
#include "report/terminal.h"

#include <pthread.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const double DELAY_SECONDS = 0.4;
enum { TICK_NANOSECONDS = 100000000, TEXT_SIZE = 256 };

static struct {
    pthread_mutex_t lock;
    pthread_cond_t wake;
    pthread_t thread;
    bool on, drawn;
    double busy_since, step_since;
    char step[TEXT_SIZE]; /* empty between steps */
    char state[TEXT_SIZE + 2];
    double finish; /* the estimated time of the step's end, or NaN */
} line = {.lock = PTHREAD_MUTEX_INITIALIZER, .wake = PTHREAD_COND_INITIALIZER};

static const char *spell_time(double seconds, char text[32])
{
    if (seconds < 100)
        snprintf(text, 32, "%.0f s", seconds);
    else if (seconds < 6000)
        snprintf(text, 32, "%.0f min", seconds / 60);
    else
        snprintf(text, 32, "%.3g h", seconds / 3600);
    return text;
}

/* A line that wrapped could not be erased. No character is more columns wide than bytes long. */
static void print_within(const char *text, int columns)
{
    for (size_t length; *text; text += MAX(length, 1)) {
        length = printable_length(text);
        columns -= (int)MAX(length, 1);
        if (columns < 0)
            return;
        fwrite(length > 0 ? text : "?", 1, MAX(length, 1), stderr);
    }
}

static void draw(void)
{
    const double now = clock_seconds();
    const pid_t foreground = tcgetpgrp(STDERR_FILENO);
    if (!*line.step || now - line.busy_since < DELAY_SECONDS ||
        (foreground > 0 && foreground != getpgrp()))
        return;
    char tail[2 * TEXT_SIZE], time[32];
    if (interrupt_requested())
        snprintf(tail, sizeof tail, ": stopping; a second Ctrl-C ends at once");
    else if (isfinite(line.finish))
        snprintf(tail, sizeof tail, ": %sabout %s left", line.state,
                 spell_time(fmax(line.finish - now, 1), time));
    else
        snprintf(tail, sizeof tail, ": %s%s so far", line.state,
                 spell_time(now - line.step_since, time));
    const int columns = terminal_size(stderr).columns - 1;
    fputs(ink(stderr, INK_FAINT), stderr);
    print_within(line.step, columns - (int)strlen(tail));
    print_within(tail, columns);
    fprintf(stderr, "%s\033[K\r", ink(stderr, INK_PLAIN));
    fflush(stderr);
    line.drawn = true;
}

static void *keep_drawing(void *unused)
{
    pthread_mutex_lock(&line.lock);
    while (line.on) {
        draw();
        struct timespec next;
        clock_gettime(CLOCK_REALTIME, &next);
        next.tv_nsec += TICK_NANOSECONDS;
        next.tv_sec += next.tv_nsec / 1000000000;
        next.tv_nsec %= 1000000000;
        pthread_cond_timedwait(&line.wake, &line.lock, &next);
    }
    pthread_mutex_unlock(&line.lock);
    return unused;
}

static void stop(void *unused)
{
    (void)unused;
    progress_clear();
    pthread_mutex_lock(&line.lock);
    line.on = false;
    pthread_cond_signal(&line.wake);
    pthread_mutex_unlock(&line.lock);
    pthread_join(line.thread, NULL);
}

void progress_start(Pool *pool)
{
    const char *kind = getenv("TERM");
    if (!is_terminal(stderr) || (kind && strcmp(kind, "dumb") == 0))
        return;
    line.on = true;
    if (pthread_create(&line.thread, NULL, keep_drawing, NULL) != 0)
        line.on = false;
    else
        pool_defer(pool, stop, NULL); /* on failure it stops the thread, and we do without */
}

bool progress_is_on(void)
{
    return line.on;
}

void progress_step(const char *format, ...)
{
    if (!line.on)
        return;
    pthread_mutex_lock(&line.lock);
    line.step_since = clock_seconds();
    if (!*line.step)
        line.busy_since = line.step_since;
    va_list values;
    va_start(values, format);
    vsnprintf(line.step, sizeof line.step, format, values);
    va_end(values);
    line.state[0] = '\0';
    line.finish = NAN;
    pthread_mutex_unlock(&line.lock);
}

static void set_state(const char *state, double seconds_left)
{
    pthread_mutex_lock(&line.lock);
    snprintf(line.state, sizeof line.state, "%s, ", state);
    line.finish = clock_seconds() + seconds_left;
    pthread_mutex_unlock(&line.lock);
}

void progress_reading(void *context, const char *path, int64_t bytes, int64_t total)
{
    (void)context;
    if (!line.on)
        return;
    char text[TEXT_SIZE];
    snprintf(text, sizeof text, "reading %s", path);
    if (strcmp(text, line.step) != 0)
        progress_step("%s", text);
    const double share = total > 0 ? fmin((double)bytes / (double)total, 1) : NAN;
    if (total > 0)
        snprintf(text, sizeof text, "%.0f%%", 100 * share);
    else
        snprintf(text, sizeof text, "%.0f MB", 1e-6 * (double)bytes);
    set_state(text, (clock_seconds() - line.step_since) * (1 - share) / share);
}

/* Extends the second half of the history, on a log scale, to the tolerance or to a limit. */
static double seconds_left(const Result *result, const Controls *controls)
{
    const HistoryRow *last = &result->history[result->history_rows - 1];
    const HistoryRow *middle = &result->history[result->history_rows / 2];
    const double steps = (double)(last->iteration - middle->iteration);
    if (steps < 2)
        return NAN;
    const double goal = fmax(controls->tol, controls->atol / result->reference);
    const double fall = log(middle->relative_residual / last->relative_residual) / steps;
    const double needed = fall > 0 ? log(last->relative_residual / goal) / fall : INFINITY;
    const double allowed = (double)(controls->max_iterations - last->iteration);
    return fmin(fmin(needed, allowed) * (last->seconds - middle->seconds) / steps,
                controls->max_seconds - last->seconds);
}

void progress_iterating(const Result *result, const Controls *controls)
{
    if (!line.on || result->history_rows == 0)
        return;
    const HistoryRow *last = &result->history[result->history_rows - 1];
    char text[TEXT_SIZE / 2];
    snprintf(text, sizeof text, "iteration %lld, residual %.1e", (long long)last->iteration,
             last->relative_residual);
    set_state(text, seconds_left(result, controls));
}

void progress_clear(void)
{
    if (!line.on)
        return;
    pthread_mutex_lock(&line.lock);
    if (line.drawn) {
        fputs("\r\033[K", stderr);
        fflush(stderr);
    }
    line.drawn = false;
    line.step[0] = '\0';
    pthread_mutex_unlock(&line.lock);
}
