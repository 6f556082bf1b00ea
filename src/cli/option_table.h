/* The options, one entry each. Parsing, the conflicts, --help and the shells' completions are all made from
 * it. */
#pragma once

#include "cli/command.h"
#include "output/sink.h"

/* The headings of --help, in its order. */
enum option_group {
    GROUP_PATTERNS,
    GROUP_CHOOSING,
    GROUP_SUMMARIES,
    GROUP_SHOWING,
    GROUP_FILES,
    GROUP_READING,
    GROUP_PROGRAM
};

/* One option as it was given, for its `apply` function. */
struct option_use {
    const struct option_entry *entry;
    const char *argument;  /* or NULL */
    const char *next_word; /* or NULL */
    struct command *command;
    struct sink *sink; /* for warnings */

    /* Set on failure. */
    struct error error;
    bool shows_usage;
    enum exit_status status;
};

struct option_entry {
    char letter;      /* or 0 */
    const char *name; /* without its dashes, or NULL */
    enum option_group group;
    const char *help; /* it stands alone, in 52 columns; NULL for an obsolete option, which is never shown */

    const char *argument; /* what --help calls it, or NULL for none. For "FILE", completions offer files. */
    bool argument_is_optional;
    bool repeats;       /* giving it again adds another value */
    bool is_about_logs; /* a question about a log, for which the pattern may have been left out */
    const char *alias, *obsolete_alias;
    const char *suggestions;        /* for completions: the usual arguments, separated by spaces */
    const char *suggesting_command; /* for completions: a shell command that lists the arguments */

    /* Lists of options as they are typed, separated by spaces. */
    const char *conflicts; /* none of them may be given with it */
    const char *allows;    /* if not NULL, only these may be given with it */
    const char *needs;     /* one of them must be given with it */
    const char *cancels;   /* if given before it, they no longer count for conflicts */
    const char *known_as;  /* what a message about a conflict calls it, if not its spelling */

    /* These cause only a warning, since a release has accepted such commands. A pair that GNU grep has is
     * never listed. */
    const char *idle_with; /* it has no effect if one of these is given */
    /* one of these gives it an effect; with no `idle_with`, it has none without one */
    const char *idle_unless;
    const char *heeds;      /* if not NULL, options other than these have no effect beside it */
    bool is_about_patterns; /* it has no effect without a pattern */

    /* Its effects. The first two are offsets of a member of struct command, or 0 for none. */
    size_t sets_flag;
    size_t keeps_argument;
    struct report_choice report;
    bool (*apply)(struct option_use *use); /* false, with the error, for a bad argument */
    int value;                             /* lets one `apply` serve several entries */
};

extern const struct option_entry option_table[];
extern const size_t option_count;

/* Finds an option by a full spelling, such as "-c" or "--count". NULL if there is none. */
const struct option_entry *option_find(struct slice spelling);

/* Whether a list of spellings, separated by spaces, names the option. */
bool option_is_among(const struct option_entry *entry, const char *list);
