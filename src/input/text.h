/* Reading a source as the text that it holds: unpacked, decoded, and without its byte-order mark. */
#pragma once

#include "input/chunk.h"
#include "input/decode/json_records.h"
#include "input/file.h"

/* Which of the rules for files as people have them are on. */
struct text_rules {
    bool decodes;        /* compression, and UTF-16 with a byte-order mark */
    bool skips_mark;     /* UTF-8's byte-order mark */
    bool unmarked_utf16; /* is recognised by its look */
    bool crs;            /* a CR before an LF is part of the line end, and in a file with no LF ends a line */
    bool judges_binary;  /* by the share of control bytes near the start */
    bool waits_to_judge; /* what only looks binary so far, on a pipe, is held until that is sure */
    bool hides_colours;  /* colour codes are not part of what is searched */
    bool expects_utf8;   /* the locale has it, and no other encoding is named */
    bool looks_for_strays; /* bytes that are not UTF-8, near the start */
    enum nul_rule nuls;
    uint8_t terminator;
    const char *encoding; /* NULL unless the user named one */
    bool reads_json_records;
    const char *records_key; /* or NULL */
    size_t threads;          /* that may unpack one file; 0 for one on each CPU */
};

#define NO_NUL UINT64_MAX

struct text {
    struct source *source;    /* read this one */
    struct source *raw;       /* what it decodes */
    struct file_source *file; /* what that is, or is read from */
    bool stored;              /* the text is the file's own bytes, so it may be sought in and mapped */
    uint64_t skipped;         /* a mark's bytes, which offsets count */
    bool binary;
    uint64_t first_nul; /* its offset in a binary text, once it has been read; or NO_NUL */
    bool is_archive;
    bool is_recoded;             /* from another encoding */
    struct source *utf16;        /* the decoder, if that is the encoding */
    struct source *json_records; /* the decoder, if the rules ask for it */

    /* While too little has come to judge for good: the rules, and all that has. */
    const struct text_rules *undecided;
    byte_vec start;
};

/* Judges by the first bytes; on a pipe, by those that have come once a line has. False if the file paused
 * with too little to judge, and then `raw` is as it was. An error shows at the first read. */
bool text_open(struct text *text, struct source *raw, struct file_source *file,
               const struct text_rules *rules);

/* Only the first step of that, whatever the rules say: `raw` with any compression undone, and its start
 * ahead. */
struct source *text_unpack(struct source *raw, struct file_source *file, const struct text_rules *rules);

/* Before each read of the source, whose next byte is at `offset`: brings `binary` up to date. It waits as a
 * read would, and for more if that is binary so far and the rules say to. False if the source paused. */
bool text_judge_ahead(struct text *text, uint64_t offset);

/* For each chunk in order, of a text that has `json_records`: as json_records_take_origins. */
void text_take_origins(const struct text *text, const struct chunk *chunk, const struct simd *simd,
                       line_number_vec *origins);

/* Whether lines of single bytes have been met in UTF-16, where they are decoded as nonsense. */
bool text_has_narrow_lines(const struct text *text);

/* Before any is read: whether its start has bytes that are not UTF-8. */
bool text_has_strays(const struct text *text);

/* Frees the decoders. `raw` stays its owner's to close. */
void text_close(struct text *text);

/* Appends a whole file that lists things, such as patterns; "-" is standard input. With `decodes`, it
 * is read by the rules for text and its lines end in LF; `encoding` is used if it is not UTF-8. */
bool text_read_list(const char *path, bool decodes, const char *encoding, byte_vec *list,
                    struct error *error);

static inline struct line_ending text_rules_ending(const struct text_rules *rules)
{
    return (struct line_ending){rules->terminator, rules->crs};
}
