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

/* A test of --where or --having, and what is made of it. */
struct given_test {
    const char *text;
    struct test_tree *tree;
    struct matcher *cover; /* or NULL */
    enum cover_kind cover_kind;
};

typedef VEC(struct given_test) given_test_vec;
typedef VEC(const char *) string_vec;

/* Of the reports that a command line asks for, the one of highest rank is made; among equals, the last. */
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
    VEC(const struct option_entry *) given; /* but for those that were cancelled */
    VEC(struct option_as_given) in_order;   /* all of them, but for -NUM */
    VEC(char *) operands;
    bool explains, shows_help, shows_version, shows_types;
    bool is_troubled; /* by a search that had to run before its own */

    /* What goes straight into the search, its report and its style of lines. */
    struct search_options search;
    struct report_choice report;
    struct report_options reporting;
    struct line_style style;
    struct pretty_options pretty;

    /* What setup.h makes sense of. */
    int64_t before, after, context; /* or CONTEXT_UNSAID */
    enum when colour;
    bool is_about_trees;
    bool forbids_index, is_pretty;
    bool forbids_colour, as_stored, nul_data, line_buffered;

    /* What patterns.h compiles, and the results. */
    VEC(struct pattern_source) patterns;
    bool has_no_pattern; /* so the empty one stands in, whatever -w and -x say */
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

/* With no option given. The command must not move from now on, since its parts come to point to each other.
 */
void command_init(struct command *command, const struct mode *mode);
void command_free(struct command *command);

void command_ask_for_report(struct command *command, struct report_choice report);
