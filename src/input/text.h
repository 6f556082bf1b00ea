/* Reading a file as the text that it holds: unpacked, decoded, and without its mark. */
#pragma once

#include "input/file.h"

enum { SHORTEST_HOLE = 16 };

/* Which of the rules for files as people have them are on. */
struct text_rules {
    bool decodes; /* compression and marked UTF-16 */
    bool skips_mark;
    bool unmarked_utf16;
    bool crs;
    bool holes;
    bool judges_binary;
    bool looks_for_strays;
    uint8_t terminator;
    const char *encoding; /* NULL unless the user named one */
};

struct text {
    struct source *source; /* close this one */
    bool stored;           /* it is the file's own bytes */
    size_t skipped;        /* a mark's bytes, which offsets count */
    bool binary;
    bool has_strays; /* near its start */
};

/* Judges by the first bytes; on a pipe, by those that have come once a line has. False if the file
 * paused with too little to judge, and then it is as it was. An error shows at the first read. */
bool text_open(struct text *text, struct file_source *file, const struct text_rules *rules);

/* The first hole that starts in [from, size), as far as it goes within `size`; else an empty span. */
struct span text_find_hole(const uint8_t *bytes, size_t from, size_t size);

/* Appends a whole file that lists things, such as patterns; "-" is standard input. With `decodes`, it
 * is read by the rules for text and its lines end in LF; `encoding` is used if it is not UTF-8. */
bool text_read_list(const char *path, bool decodes, const char *encoding, byte_vec *list,
                    struct error *error);
