/* Reading a source as the text that it holds: unpacked, decoded, and without its byte-order mark. */
#pragma once

#include "input/chunk.h"
#include "input/decode/json_records.h"
#include "input/file.h"

/* How a file's bytes are turned into text. GNU mode turns most of these off. */
struct text_rules {
    bool decodes;        /* undo compression, and UTF-16 that has a byte-order mark */
    bool skips_bom;      /* drop UTF-8's byte-order mark */
    bool unmarked_utf16; /* recognise UTF-16 with no mark by how it looks */
    bool crs; /* a CR before an LF is part of the line end; in a file with no LF, a CR ends a line */
    bool judges_binary;    /* a file is binary if it has many control bytes near its start */
    bool waits_to_judge;   /* on a pipe, hold back text that looks binary so far, until that is sure */
    bool hides_colours;    /* colour codes are not part of what is searched */
    bool expects_utf8;     /* the locale is UTF-8, and no other encoding is named */
    bool looks_for_strays; /* check the start for bytes that are not UTF-8 */
    enum nul_rule nuls;
    uint8_t terminator;
    const char *encoding; /* NULL unless the user named one */
    bool reads_json_records;
    const char *records_key; /* or NULL */
    size_t threads;          /* how many threads may unpack one file; 0 for one on each CPU */
};

#define NO_NUL UINT64_MAX

struct text {
    struct source *source;    /* the text itself: read this one */
    struct source *raw;       /* the undecoded bytes */
    struct file_source *file; /* the file that `raw` is, or is read from */
    bool stored;              /* the text is the file's own bytes, so it can be sought in and mapped */
    uint64_t skipped;         /* the bytes of a byte-order mark, which offsets count */
    bool binary;
    uint64_t first_nul; /* in a binary text, the offset of the first NUL once it has been read; or NO_NUL */
    bool is_archive;
    bool is_recoded;             /* from another encoding */
    struct source *utf16;        /* the decoder, if the text is UTF-16 */
    struct source *json_records; /* the decoder, if the rules ask for it */

    /* While too little has arrived to decide whether the text is binary: the rules, and all that has
     * arrived. */
    const struct text_rules *undecided;
    byte_vec start;
};

/* Chooses the decoders from the first bytes. On a pipe, it uses those that have arrived by the end of the
 * first line. False if the file paused with too little to decide on; `raw` is then unchanged. An error shows
 * at the first read. */
bool text_open(struct text *text, struct source *raw, struct file_source *file,
               const struct text_rules *rules);

/* Only the first step of text_open, whatever the rules say. Returns `raw` with any compression undone, and
 * its start ahead. */
struct source *text_unpack(struct source *raw, struct file_source *file, const struct text_rules *rules);

/* Brings `binary` up to date. Call it before each read of the source, whose next byte is at `offset`. It
 * blocks as a read would, and for longer under `waits_to_judge`. False if the source paused. */
bool text_judge_ahead(struct text *text, uint64_t offset);

/* json_records_take_origins for one chunk. Call it for each chunk, in order, of a text that has
 * `json_records`. */
void text_take_origins(const struct text *text, const struct chunk *chunk, const struct simd *simd,
                       line_number_vec *origins);

/* Whether a UTF-16 text has turned out to have lines of single bytes too, which are decoded as nonsense. */
bool text_has_narrow_lines(const struct text *text);

/* Whether the text's start has bytes that are not UTF-8. Call it before any is read. */
bool text_has_strays(const struct text *text);

/* Frees the decoders. `raw` is left for its owner to close. */
void text_close(struct text *text);

static inline struct line_ending text_rules_ending(const struct text_rules *rules)
{
    return (struct line_ending){rules->terminator, rules->crs};
}
