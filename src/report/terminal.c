#include "report/terminal.h"

#include "report/escape.h"
#include "report/progress.h"

#include <errno.h>
#include <poll.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

bool is_terminal(FILE *stream)
{
    /* Open MPI gives each rank a pseudo-terminal, wherever the launcher's own output goes. */
    return isatty(fileno(stream)) && !getenv("OMPI_COMM_WORLD_RANK");
}

bool has_colour(FILE *stream)
{
    const char *refusal = getenv("NO_COLOR"), *kind = getenv("TERM");
    return !(refusal && *refusal) && kind && strcmp(kind, "dumb") != 0 && is_terminal(stream);
}

const char *ink(FILE *stream, Ink which)
{
    static const char *const codes[] = {
        [INK_PLAIN] = "\033[0m", [INK_BOLD] = "\033[1m",     [INK_FAINT] = "\033[2m",
        [INK_GOOD] = "\033[32m", [INK_WARNING] = "\033[33m", [INK_BAD] = "\033[31m",
    };
    return has_colour(stream) ? codes[which] : "";
}

TerminalSize terminal_size(FILE *stream)
{
    struct winsize size;
    if (ioctl(fileno(stream), TIOCGWINSZ, &size) != 0 || size.ws_col == 0 || size.ws_row == 0)
        return (TerminalSize){80, 24};
    return (TerminalSize){size.ws_col, size.ws_row};
}

/* Gives the cause of the first flush that failed, or 0. */
static int drain_stdout(void)
{
    static int error;
    if (fflush(stdout) != 0 && error == 0)
        error = errno;
    return error;
}

static void print_message(Ink colour, const char *lead, const char *subject, const char *text)
{
    progress_clear();
    drain_stdout();
    fprintf(stderr, "%s%s%s ", ink(stderr, colour), lead, ink(stderr, INK_PLAIN));
    if (subject) {
        print_safe(stderr, subject);
        fputs(": ", stderr);
    }
    print_safe(stderr, text);
    fputc('\n', stderr);
}

void print_error(const char *format, ...)
{
    char text[4 * MESSAGE_SIZE];
    va_list values;
    va_start(values, format);
    vsnprintf(text, sizeof text, format, values);
    va_end(values);
    print_message(INK_BAD, "itsolve:", NULL, text);
}

Status print_warnings(const Notes *notes, Notes *said)
{
    return print_warnings_about(NULL, notes, said);
}

Status print_warnings_about(const char *subject, const Notes *notes, Notes *said)
{
    for (const Note *line = notes->first; line; line = line->next) {
        if (line->kind != NOTE_WARNING)
            continue;
        const Note *last = said ? said->last : NULL;
        TRY(note(said, NOTE_WARNING, "%s", line->text));
        if (!said || said->last != last)
            print_message(INK_WARNING, "itsolve: warning:", subject, line->text);
    }
    return OK;
}

void print_remarks(FILE *stream, const char *indent, const Note *first)
{
    for (const Note *line = first; line; line = line->next) {
        if (line->kind == NOTE_WARNING)
            continue;
        fputs(indent, stream);
        print_safe(stream, line->text);
        fputc('\n', stream);
    }
}

Status flush_stdout(void)
{
    const int error = drain_stdout();
    if (!ferror(stdout))
        return OK;
    struct pollfd state = {.fd = STDOUT_FILENO};
    if (error == EPIPE || (poll(&state, 1, 0) == 1 && (state.revents & POLLERR)))
        return OK;
    return fail(FAIL_OUTPUT, "standard output: cannot write: %s", strerror(error ? error : EIO));
}
