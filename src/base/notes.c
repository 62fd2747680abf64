#include "base/notes.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static bool has_warning(const Notes *notes, const char *text)
{
    for (const Note *line = notes->first; line; line = line->next)
        if (line->kind == NOTE_WARNING && strcmp(line->text, text) == 0)
            return true;
    return false;
}

Status note(Notes *notes, NoteKind kind, const char *format, ...)
{
    char text[2 * MESSAGE_SIZE];
    va_list values;
    va_start(values, format);
    vsnprintf(text, sizeof text, format, values);
    va_end(values);
    if (!notes || (kind == NOTE_WARNING && has_warning(notes, text)))
        return OK;

    Note *line;
    TRY(ALLOCATE_ZEROED(notes->pool, line, 1));
    TRY(pool_printf(notes->pool, &line->text, "%s", text));
    line->kind = kind;
    *(notes->last ? &notes->last->next : &notes->first) = line;
    notes->last = line;
    return OK;
}

Status notes_append(Notes *notes, const Notes *more)
{
    for (const Note *line = more->first; line; line = line->next)
        TRY(note(notes, line->kind, "%s", line->text));
    return OK;
}
