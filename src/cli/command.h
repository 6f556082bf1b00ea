/* A command line, and the search that is made of it: parse.h fills in what was said, setup.h what that means
 * together, and patterns.h what is compiled. */
#pragma once

#include "cli/mode.h"
#include "report/reports.h"
#include "select/filters.h"

/* Where patterns come from. */
struct pattern_source {
    enum pattern_use use;
    bool is_file;
    const char *argument;
};

struct compiled_patterns {
    struct matcher *matcher;
    enum pattern_use use;
};

/* A test of --where, and what is made of it. */
struct given_test {
    const char *text;
    struct test_tree *tree;
    struct matcher *cover; /* or NULL */
    enum cover_kind cover_kind;
};

/* Of the reports that a command line asks for, the one of highest rank is made; among equals, the last. */
enum report_rank { RANK_LINES, RANK_COUNT, RANK_NAMES, RANK_DISCARDED, RANK_SUMMARY, RANK_QUIET };

struct report_choice {
    report_maker *make;
    enum report_rank rank;
};

enum casing { CASE_HEEDED, CASE_IGNORED, CASE_SMART };

#define CONTEXT_UNSAID (-1)

struct command {
    const struct mode *mode;
    VEC(const struct option_entry *) given;
    VEC(char *) operands;
    bool explains, shows_help, shows_version, shows_types;

    /* What goes straight into the search, its report and its style of lines. */
    struct search_options search;
    struct report_choice report;
    struct report_options reporting;
    struct line_style style;

    /* What setup.h makes sense of. */
    int64_t before, after, context; /* or CONTEXT_UNSAID */
    enum when colour;
    bool is_about_trees;
    bool forbids_index;
    bool forbids_colour, as_stored, nul_data, line_buffered;

    /* What patterns.h compiles, and the results. */
    VEC(struct pattern_source) patterns;
    bool has_no_pattern; /* so the empty one stands in, whatever -w and -x say */
    bool has_dialect;
    enum dialect dialect;
    enum casing casing;
    bool multiline, whole_words, whole_lines;
    const char *record_start, *replacement_text;
    VEC(struct compiled_patterns) compiled; /* the main patterns first */
    struct matcher *record_starter;
    struct replacement replacement;

    /* What fields.h parses, and the results. */
    VEC(struct given_test) tests;
    VEC(const char *) column_lists;
    VEC(const char *) format_texts;
    struct log_formats formats;
    const char *measure;
    VEC(char *) baselines; /* the files of --unlike */
    struct row_format *rows;
    struct templates known;
};

/* With no option given. The command must not move from now on, since its parts come to point to each other.
 */
void command_init(struct command *command, const struct mode *mode);
void command_free(struct command *command);

void command_ask_for_report(struct command *command, struct report_choice report);
