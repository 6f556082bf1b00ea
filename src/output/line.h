/* A line that is to be printed, and the options that decide how lines look. */
#pragma once

#include "output/colours.h"
#include "output/pretty/pretty.h"
#include "output/replace.h"

struct line {
    const uint8_t *text;
    size_t start, end, after; /* its content is [start, end), and its ending [end, after) */
    uint64_t number;
    uint64_t offset; /* in the file, of `start` */
    bool selected;   /* or else it is context */

    const struct span *matches; /* each is `stride` spans: itself and its groups */
    size_t match_count, stride;
    const struct span *extras; /* the matches of --and, in order of their starts */
    size_t extra_count;
    /* a match includes a line end: so this may be several lines, and a match may go past `end` */
    bool is_joined;
    bool matches_skip_codes; /* the matches were found without the colour codes that lie inside them */
};

struct line_style {
    bool line_numbers, columns, byte_offsets;
    bool headings;       /* a file's name stands above its lines, and not before each */
    bool repeats_lines;  /* a line is printed once for each of its matches */
    bool passes_through; /* every line that is not selected is context, which -o too prints whole */
    bool initial_tab, nul_after_name;
    bool trims; /* white space at the start of what is shown is dropped */
    bool only_matching, inverted;
    bool has_no_pattern; /* so the column of a selected line is 1 */
    bool coloured;
    struct colours colours;
    bool guards_terminal;
    bool heeds_codes;   /* the line's own colour codes are never broken */
    bool hides_invalid; /* GNU grep prints no line that is not valid text */
    bool utf8;
    uint8_t terminator;
    struct terminal_size terminal;         /* zero unless the output is a terminal */
    const struct pretty_options *pretty;   /* or NULL */
    size_t max_columns;                    /* 0 for no limit */
    const struct replacement *replacement; /* or NULL */
    /* a selected line may lose its end, and then continues in the next if that is selected too */
    bool replaces_line_ends;
};

/* A match as it is shown. */
struct highlight {
    struct span span;  /* in the shown text */
    struct span found; /* in the line's original text */
};

/* A line's content after --replace, with its matches and those of --and in one list. */
struct shown_line {
    struct slice text;
    VEC(struct highlight) highlights;
    byte_vec rewritten, match;
};

/* With no `replacement` the text is the line's own. A match that overlaps one before it is left out. */
void shown_line_make(struct shown_line *shown, const struct line *line,
                     const struct replacement *replacement);
void shown_line_free(struct shown_line *shown);

/* Sets to `value` the bytes of `marks` that lie under a highlight. `marks` has a byte for each in `window`,
 * a part of the shown text that starts no later than the first highlight. */
void shown_line_mark(const struct shown_line *shown, struct span window, uint8_t *marks, uint8_t value);

/* The text of one highlight, as -o prints it: without any colour codes that the search passed over. It is
 * valid until the next call. */
struct slice shown_line_match(struct shown_line *shown, const struct line *line, struct highlight match);
