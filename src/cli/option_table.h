/* Every option and command, described once for the parser, for --help and for `list`. */
#ifndef ITSOLVE_CLI_OPTION_TABLE_H
#define ITSOLVE_CLI_OPTION_TABLE_H

#include "cli/options.h"

/* How a value is read, and the type of its member of Options. */
typedef enum {
    VALUE_NONE,    /* bool */
    VALUE_TEXT,    /* const char * */
    VALUE_LIST,    /* Words */
    VALUE_WORD,    /* an enumeration, in the order of the words in `value` */
    VALUE_REAL,    /* double, from 0 up */
    VALUE_COUNT,   /* int64_t, from 0 up */
    VALUE_THREADS, /* int */
    VALUE_GRID,    /* Grid */
} ValueKind;

typedef struct {
    const char *name;
    char letter; /* or 0 */
    const char *value;
    ValueKind kind;
    unsigned commands; /* a bit for each Command that takes it */
    size_t offset;     /* in Options */
    const char *summary;
} Option;

enum { MAX_OPTIONS = 64 };

/* Ends with a NULL name. */
extern const Option option_table[];

static inline bool option_suits(const Option *option, Command command)
{
    return option->commands >> command & 1;
}

typedef struct {
    const char *name, *operands, *summary, *example;
} CommandText;

extern const CommandText command_table[COMMAND_COUNT];

#endif
