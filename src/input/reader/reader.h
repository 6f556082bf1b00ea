/* A reader turns a text into chunks. It claims pieces in order, on one thread at a time, and may leave the
 * loading of each piece to any thread. reading.h chooses among the readers; nothing above it knows which one
 * runs. */
#pragma once

#include "input/chunk.h"
#include "input/reader/stretches.h"
#include "input/seek/seek_points.h"
#include "input/text.h"

enum read_method { READ_ADAPTIVE, READ_MAPPED, READ_COPIED };

/* The same for every file of a search. */
struct read_options {
    struct text_rules rules;
    enum read_method method;
    size_t chunk_bytes, line_limit;
    const struct simd *simd;
};

static inline struct gap_rules read_options_gaps(const struct read_options *options)
{
    const struct text_rules *rules = &options->rules;
    return (struct gap_rules){rules->nuls == NULS_MAKE_HOLES, rules->skips_bom, rules->terminator,
                              options->simd};
}

/* In a sorted file, where a line lies relative to the first line that is wanted. */
enum line_place { PLACE_UNKNOWN, PLACE_EARLIER, PLACE_NOT_EARLIER };

struct cut_place {
    size_t at;    /* the offset to cut at, or 0 to read on */
    size_t begun; /* this many bytes of the line after the cut belong to a match that began before it */
};

struct row_limit {
    size_t size;
    bool is_break; /* what follows is under another header, so no chunk may hold both */
};

/* What to read, and which short cuts the search allows. A member that is left zero forbids its short cut. */
struct read_request {
    const struct read_options *options;
    struct text *text;

    bool any_order;         /* a chunk may be loaded before the one in front of it has been seen */
    bool has_threads;       /* other threads may be started to load chunks */
    bool is_alone;          /* no other file stays open meanwhile, so its pieces may be large, and mapped */
    uint8_t splitter;       /* a line may be cut after this byte */
    bool drops_empty_lines; /* the empty lines that a binary file's NULs make may be left out */

    /* The lines are in order of time, so those before one that is PLACE_EARLIER may be skipped. `place` is
     * set whenever lines need times. */
    bool is_sorted;
    /* If not 0, the text is a stored file, and only about this many of its last bytes are wanted. */
    uint64_t tail_bytes;
    enum line_place (*place)(void *context, struct slice line);

    /* If set, chunks end only where this says, unless they are marked as loose. It is given whole lines, and
     * returns the last place in them to cut at. It has seen the first `checked` bytes before. */
    struct cut_place (*choose_cut)(void *context, const struct chunk *lines, size_t checked);
    /* `choose_cut` reads all the lines again each time, so it is asked less often as they grow */
    bool cuts_afresh;
    bool allows_loose_edges; /* see struct chunk */
    bool keeps_behind;       /* see struct chunk */
    /* For a text of rows, such as CSV. It is given the lines that would be the next chunk, and says how much
     * of them is whole rows under one header. A reader that loads out of order does not call it. */
    struct row_limit (*limit_rows)(void *context, const struct chunk *lines);

    /* If set, the lines outside these stretches may be skipped. */
    const struct stretches *stretches;
    const struct seek_points *seek_points; /* of the text, if it is compressed; or NULL */

    const char *unit; /* the name of what `choose_cut` keeps whole, for a message; or NULL */
    void *context;
};

/* A claim on the next bytes of the file, and once it is loaded, their text. It may be reused for any reader's
 * next claim. */
struct piece {
    struct reader *reader;
    struct chunk chunk;
    uint64_t start, end; /* positions in the stored file; only a reader that loads later sets `start` */
    /* for a reader that loads later from a compressed file: the offsets in the text */
    struct stretch claimed;
    bool loaded; /* the chunk was loaded with the claim, so chunks can be looked at in order */
    bool mapped;
    bool is_bulk; /* so much more is likely to follow that threads would pay */
};

enum claim {
    CLAIM_PIECE,
    CLAIM_END,    /* there will be no more; if that is a failure, the source's error says so */
    CLAIM_PAUSED, /* the source has nothing more for now */
    /* the same, and some whole lines are held back, since `choose_cut` found no place after them */
    CLAIM_HOLDING,
};

enum look_back { LOOK_BACK_FAILED, LOOK_BACK_SOME, LOOK_BACK_ALL };

/* The first member of each reader's own state, which is one allocation. */
struct reader {
    const struct reader_kind *kind;
};

/* A reader's operations. reading.h has the contracts of those that it wraps. */
struct reader_kind {
    /* Opens the reader on a text whose source stands at `*offset`. Returning NULL leaves the text to the next
     * kind, perhaps after moving the source and the offset on. The request outlives the reader. */
    struct reader *(*open)(const struct read_request *request, uint64_t *offset);
    enum claim (*claim)(struct reader *reader, struct piece *piece, bool flushes);

    /* The rest are only for a reader whose claims do not load. `is_intact`, `release` and `close` may be
     * NULL. */
    bool (*load)(struct piece *piece);
    enum look_back (*look_back)(const struct piece *piece, uint8_t *buffer, size_t capacity,
                                struct slice *lines);
    bool (*is_intact)(const struct piece *piece, bool thorough);
    void (*release)(struct piece *piece);
    /* moves the source there, for the next kind of reader */
    void (*seek)(struct reader *reader, uint64_t offset);
    void (*close)(struct reader *reader);
};

extern const struct reader_kind reader_bisection, reader_tail, reader_windows, reader_segments, reader_whole,
    reader_cutter;
