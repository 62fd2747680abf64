/* What a step has to tell the user. The lower layers collect lines; only the writers print. */
#ifndef ITSOLVE_BASE_NOTES_H
#define ITSOLVE_BASE_NOTES_H

#include "base/pool.h"

typedef enum {
    NOTE_WARNING, /* to stderr, and JSON's notes */
    NOTE_REASON,  /* what auto saw, tried and chose: in the text output, and JSON's notes */
    NOTE_DETAIL,  /* in the text output alone, such as a multigrid hierarchy */
} NoteKind;

/* Findings that auto acts on when it meets them in a message or a warning. */
#define FOUND_SINGULAR "the matrix is singular"
#define FOUND_INDEFINITE "the matrix is indefinite"

typedef struct Note {
    NoteKind kind;
    char *text;
    struct Note *next;
} Note;

/* Starts as (Notes){.pool = pool}. */
typedef struct {
    Pool *pool;
    Note *first, *last;
} Notes;

/* Adds one line, unless it is a warning that is there already. NULL `notes` discards it. */
Status note(Notes *notes, NoteKind kind, const char *format, ...) PRINTF_LIKE(3, 4);

Status notes_append(Notes *notes, const Notes *more);

#endif
