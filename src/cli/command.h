/* A command line, and the search that is made from it. parse.h records the options as given, setup.h works
 * out what they mean together, and patterns.h compiles the patterns. */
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

/* A test of --where or --having, and what is compiled from it. */
struct given_test {
    const char *text;
    struct test_tree *tree;
    struct matcher *cover; /* or NULL */
    enum cover_kind cover_kind;
};

typedef VEC(struct given_test) given_test_vec;
typedef VEC(const char *) string_vec;

/* If a command line asks for several reports, the one of highest rank is made; among equals, the last. */
enum report_rank {
    RANK_LINES,
    RANK_COUNT,
    RANK_NAMES,
    RANK_DISCARDED,
    RANK_JSON,
    RANK_HISTOGRAM,
    RANK_TABLE,
    RANK_QUIET
};

struct report_choice {
    report_maker *make;
    enum report_rank rank;
};

struct option_as_given {
    const struct option_entry *entry;
    const char *argument; /* or NULL */
};

enum casing { CASE_HEEDED, CASE_IGNORED, CASE_SMART };

#define CONTEXT_UNSAID (-1)

struct command {
    const struct mode *mode;
    VEC(const struct option_entry *) given; /* the options given, except those that a later one cancelled */
    VEC(struct option_as_given) in_order;   /* every option in order, except -NUM */
    VEC(char *) operands;
    bool explains, shows_help, shows_version, shows_types;
    bool is_troubled; /* a search that had to run first, as for --related, met an error */

    /* Options that go straight into the search, its report and its style of lines. */
    struct search_options search;
    struct report_choice report;
    struct report_options reporting;
    struct line_style style;
    struct pretty_options pretty;

    /* Options that setup.h interprets. */
    int64_t before, after, context; /* or CONTEXT_UNSAID */
    enum when colour;
    bool is_about_trees;
    bool forbids_index, is_pretty;
    bool forbids_colour, as_stored, nul_data, line_buffered;

    /* What patterns.h compiles, and the results. */
    VEC(struct pattern_source) patterns;
    bool has_no_pattern; /* the empty pattern stands in, and -w and -x do not apply to it */
    bool has_dialect;
    enum dialect dialect;
    enum casing casing;
    bool multiline, whole_words, whole_lines;
    size_t edits; /* of --fuzzy */
    const char *record_start, *replacement_text;
    VEC(struct compiled_patterns) compiled; /* the main patterns first */
    struct matcher *record_starter;
    struct replacement replacement;

    /* What fields.h parses, and the results. */
    given_test_vec tests, row_tests;
    string_vec column_lists, sort_lists, hidden_lists, format_texts;
    struct log_formats formats;
    const char *measure;
    VEC(char *) baselines; /* the files of --unlike */
    struct row_format *rows;
    struct templates known;

    /* What related.h works with. */
    struct {
        const char *name;
        struct row_format *field;
        struct related_values values;
        struct matcher *anything; /* the main pattern of the second pass */
    } related;
};

/* Whether --having and --sort-by are about the columns of a summary, and not the fields of lines. */
static inline bool command_summarises(const struct command *command)
{
    return command->report.rank == RANK_HISTOGRAM || command->report.rank == RANK_TABLE;
}

/* Sets the defaults. The command must not move from now on, since its members come to point to each other. */
void command_init(struct command *command, const struct mode *mode);
void command_free(struct command *command);

void command_ask_for_report(struct command *command, struct report_choice report);
