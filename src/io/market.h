/* Matrix Market files, with Lis's extensions.
 *
 * market_read does everything. A reader that must not hold all the entries calls market_header,
 * then entries_read again and again on triplets of its own, and market_check_count. Several
 * processes may each take a part of a plain file with text_share after the header. */
#ifndef ITSOLVE_IO_MARKET_H
#define ITSOLVE_IO_MARKET_H

#include "io/entries.h"

typedef struct {
    Triplets shape; /* with no entries */
    EntryForm form;
    Offset declared;
    int appended; /* vectors after the entries, in Lis's form */
    bool has_rhs; /* the first of those is a right-hand side */
} Market;

bool is_banner(Span line);

/* Starts at the banner, and takes the lines up to the size line. */
Status market_header(const Reading *reading, Text *text, Market *market);

/* Refuses a count of entries other than the declared one. */
Status market_check_count(const Market *market, Offset found);

Status market_read(const Reading *reading, Text *text, Contents *contents);

#endif
