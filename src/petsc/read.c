/* The first rank opens the file as any run would. When it comes to the body of a Matrix Market
 * file, each rank parses its own range of the bytes if all can see them; if not, the first parses
 * batches and deals each out. Whatever else the file holds, the first reads whole and then deals.
 */
#include "petsc/read.h"

#include "io/contents.h"
#include "io/formats.h"
#include "io/market.h"

enum { STREAMED_BATCH = 1 << 18 };

typedef struct {
    const Reading *reading;
    const char *path;
    Index length;
    Deal *deal;
    bool body_is_dealt;
} Read;

/* What the first rank has come to. */
typedef struct {
    bool is_body;
    Market market;
    int64_t plain_size; /* of a file that can be cut into ranges, else -1 */
} Finding;

static Status broadcast_shape(Pool *pool, Triplets *shape)
{
    ranks_broadcast(0, shape, sizeof *shape);
    return ranks_broadcast_text(pool, 0, &shape->name);
}

/* On one rank: opens the file afresh, as far as its body, if it is what the first rank found. */
static Status reopen(const Read *read, const Finding *found, Text *text)
{
    Reading silent = *read->reading;
    silent.notes = NULL;
    Source *source;
    FileFormat format;
    Market market;
    TRY(source_open(silent.pool, read->path, &source));
    if (source->file->size == found->plain_size) {
        TRY(format_detect(silent.pool, source, text, &format));
        if (format == FORMAT_MARKET && market_header(&silent, text, &market) == OK &&
            market.declared == found->market.declared)
            return OK;
    }
    return fail(FAIL_INPUT, "%s: the file changed while it was read", read->path);
}

/* On one rank: parses its range, up to `limit` entries. */
static Status parse_share(const Read *read, const Market *market, Text *text, Offset limit,
                          Triplets *t)
{
    Reading reading = *read->reading;
    reading.progress = NULL; /* one range says little of the whole */
    *t = market->shape;
    TRY(text_share(text, ranks_self(), ranks_count()));
    const Offset fair = MIN(market->declared, text->source->file->size / 2) / ranks_count();
    for (Offset room = fair + fair / 4 + 1; t->count == t->capacity && t->count < limit;
         room *= 2) {
        TRY(triplets_reserve(reading.pool, t, MIN(room, limit)));
        TRY(entries_read(&reading, text, market->form, t, t->capacity));
    }
    return OK;
}

/* On one rank: the last declared entry is followed by something in this range. Finds its line. */
static Status refuse_surplus(const Read *read, const Finding *found, Offset wanted)
{
    Text text;
    Triplets t;
    TRY(reopen(read, found, &text));
    TRY(parse_share(read, &found->market, &text, wanted, &t));
    return market_check_end(&text, &found->market);
}

/* The lowest rank's failure is the first in the file. A bad line counts as an entry. */
static Status read_in_ranges(const Read *read, const Finding *found, Text *text)
{
    const Offset declared = found->market.declared;
    Triplets t;
    Status status = parse_share(read, &found->market, text, INT64_MAX, &t);
    const Offset before = ranks_sum_before(t.count);
    if (before <= declared && declared < before + t.count)
        status = refuse_surplus(read, found, declared - before);
    TRY(ranks_agree(status));
    TRY(market_check_count(&found->market, ranks_sum(t.count)));
    TRY(deal_entries(read->deal, &t, before));
    triplets_release(&t);
    return OK;
}

/* `text` is NULL but on the first rank. */
static Status read_as_stream(const Read *read, const Market *market, Text *text)
{
    const Offset batch = MIN(STREAMED_BATCH, market->declared);
    const Offset *dealt = &read->deal->whole.count;
    Triplets t = market->shape;
    TRY(ranks_agree(text ? triplets_reserve(read->reading->pool, &t, batch) : OK));
    for (Offset before = -1; *dealt > before && *dealt < market->declared;) {
        before = *dealt;
        t.count = 0;
        const Offset limit = MIN(batch, market->declared - before);
        TRY(ranks_agree(text ? entries_read(read->reading, text, market->form, &t, limit) : OK));
        TRY(deal_entries(read->deal, &t, before));
    }
    triplets_release(&t);
    return market_check_count(market, *dealt);
}

static Status read_body(Read *read, Finding *found, Text *text)
{
    read->body_is_dealt = true;
    TRY(broadcast_shape(read->reading->pool, &found->market.shape));
    TRY(deal_begin(read->deal, &found->market.shape, read->length));
    Text own;
    const bool sees_file = found->plain_size >= 0 && (text || reopen(read, found, &own) == OK);
    if (ranks_first(!sees_file) < 0)
        return read_in_ranges(read, found, text ? text : &own);
    return read_as_stream(read, &found->market, text);
}

static Status lead_through_body(void *context, Text *text, const Market *market)
{
    const bool can_be_cut = source_is_plain(text->source) && market->appended == 0;
    Finding found = {true, *market, can_be_cut ? text->source->file->size : -1};
    ranks_broadcast(0, &found, sizeof found);
    return read_body(context, &found, text);
}

static Status lead(Read *read, Contents *contents)
{
    Reading reading = *read->reading;
    reading.take_entries = lead_through_body;
    reading.take_context = read;
    const Status status = contents_read(&reading, read->path, contents);
    if (!read->body_is_dealt)
        ranks_broadcast(0, &(Finding){0}, sizeof(Finding));
    return status;
}

static Status follow(Read *read)
{
    Finding found;
    ranks_broadcast(0, &found, sizeof found);
    return found.is_body ? read_body(read, &found, NULL) : OK;
}

/* On one rank: the values of a half-stored array have no simple places, so it gets indices. */
static Status index_half_array(Pool *pool, Triplets *t)
{
    if (!t->is_array || t->mirror == MIRROR_NONE)
        return OK;
    return triplets_index_array(pool, t);
}

static Status deal_whole(Triplets *t, Index length, Deal *deal)
{
    TRY(ranks_agree(index_half_array(deal->pool, t)));
    Triplets shape = *t;
    TRY(broadcast_shape(deal->pool, &shape));
    if (!shape.name)
        return OK;
    TRY(deal_begin(deal, &shape, length));
    TRY(deal_entries(deal, t, 0));
    triplets_release(t);
    return OK;
}

Status read_together(const Reading *reading, const char *path, Index length, DealtContents *dealt)
{
    dealt->matrix = dealt->rhs = dealt->exact = (Deal){.pool = reading->pool};
    Read read = {reading, path, length, .deal = &dealt->matrix};
    Contents contents = {0};
    TRY(ranks_agree(ranks_self() == 0 ? lead(&read, &contents) : follow(&read)));
    if (!read.body_is_dealt)
        TRY(deal_whole(&contents.matrix, length, &dealt->matrix));
    if (length == 0 && !reading->wants_rhs)
        return OK;
    length = length > 0 ? length : dealt->matrix.whole.rows;
    TRY(deal_whole(&contents.rhs, length, &dealt->rhs));
    return deal_whole(&contents.exact, length, &dealt->exact);
}
