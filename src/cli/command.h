/* A command line, as it was given. */
#pragma once

#include "report/reports.h"
#include "run/search.h"

enum when { WHEN_UNSAID, WHEN_NEVER, WHEN_AUTO, WHEN_ALWAYS };

/* Where patterns come from. */
struct pattern_source {
    enum { SOURCE_TEXT, SOURCE_FILE, SOURCE_AND, SOURCE_NOT } kind;
    const char *argument;
};

/* A matcher that a selected line must match, or must not. */
struct condition {
    struct matcher *matcher;
    bool negated;
};

struct command {
    const char *program; /* the name for the usage line */
    struct search_options search;
    bool gnu;
    struct line_style style;
    VEC(struct pattern_source) patterns;
    VEC(char *) operands;
    bool has_dialect;
    enum dialect dialect;
    bool caseless, whole_words, whole_lines;
    const char *record_start, *replacement_text;
    struct replacement replacement;
    VEC(struct condition) conditions;
    struct matcher *record_starter;

    bool counts, quiet, json, tally, histogram;
    report_maker *listing; /* or NULL */
    struct report_options reporting;
    int64_t before, after, context; /* -1 if not given */
    enum when colour;
    bool as_stored, nul_data, line_buffered;
    bool explains, shows_help, shows_version;
};

enum command_result {
    COMMAND_GOOD,
    COMMAND_BAD,             /* a message has been given */
    COMMAND_MISUSED,         /* and the usage lines should follow */
    COMMAND_MISUSED_LIGHTLY, /* the same, where GNU grep's status is 1 */
};

/* Also sets the name that the sink's messages start with. */
enum command_result command_parse(struct command *command, int argc, char **argv, struct sink *sink);
void command_free(struct command *command);

/* Settles what the options mean together, short of the patterns. False after a message. */
bool command_settle(struct command *command, struct sink *sink);

/* Compiles the patterns, and settles what depends on them. `hopeless` is set if, as GNU grep can tell,
 * nothing will be selected. False after a message. */
bool command_compile(struct command *command, struct sink *sink, bool *hopeless);
