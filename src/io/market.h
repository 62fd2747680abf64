/* Matrix Market files, with Lis's extensions.
 *
 * market_read does everything. A reader that must not hold all the entries takes over after the
 * header (Reading.take_entries), calls entries_read again and again on triplets of its own, and
 * then market_check_count. Processes may each take a part of a plain file with text_share. */
#ifndef ITSOLVE_IO_MARKET_H
#define ITSOLVE_IO_MARKET_H

#include "io/entries.h"

typedef struct Market {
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

/* Refuses anything but comments after the entries. */
Status market_check_end(Text *text, const Market *market);

Status market_read(const Reading *reading, Text *text, Contents *contents);

#endif
