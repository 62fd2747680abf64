#include "io/reading.h"

Status declare_size(const Text *text, int64_t rows, int64_t columns, Triplets *t)
{
    if (rows >= INDEX_MAX || columns >= INDEX_MAX)
        return text_fail(text, text->ready.line, "too many %s: the limit is %d",
                         rows >= INDEX_MAX ? "rows" : "columns", INDEX_MAX - 1);
    if (t->mirror != MIRROR_NONE && rows != columns)
        return text_fail(text, text->ready.line, "a %s matrix must be square, not %lld x %lld",
                         mirror_name(t->mirror), (long long)rows, (long long)columns);
    t->name = text->source->name;
    t->line = text->ready.line;
    t->rows = (Index)rows;
    t->columns = (Index)columns;
    return OK;
}

Status note_pattern(const Reading *reading, const Text *text)
{
    return note(reading->notes, NOTE_WARNING,
                "%s: the file has a pattern and no values, so every entry is taken as 1",
                text->source->name);
}

void report_progress(const Reading *reading, const Text *text)
{
    const File *file = text->source->file;
    if (reading->progress)
        reading->progress(reading->progress_context, file->name, file->position,
                          MAX(file->size, 0));
}
