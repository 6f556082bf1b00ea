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

/* One option as it was given. */
struct option_use {
    const struct option_entry *entry;
    const char *argument;  /* or NULL */
    const char *next_word; /* or NULL */
    struct command *command;
    struct sink *sink; /* for warnings */

    /* On failure. */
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
    bool repeats;       /* giving it again adds to it */
    bool is_about_logs; /* so the pattern may have been left out */
    const char *alias, *obsolete_alias;
    const char *suggestions;        /* for completions: words, parted by spaces… */
    const char *suggesting_command; /* …or a shell command that lists them */

    /* Lists of options as they are typed, parted by spaces. */
    const char *conflicts; /* none of them may be given with it */
    const char *allows;    /* if not NULL, no others may be */
    const char *needs;     /* one of them must be */
    const char *cancels;   /* given before it, they no longer count for conflicts */
    const char *known_as;  /* in a message about a conflict, if not as the list spells it */

    /* These only draw a warning, since a release has accepted them. A pair that GNU grep has is never named.
     */
    const char *idle_with;   /* it has no effect if one of them is given… */
    const char *idle_unless; /* …or with no such list, at all; unless one of these is */
    const char *heeds;       /* if not NULL, any others have no effect */
    bool is_about_patterns;  /* so it has none without one */

    /* Its effects. An offset is of a member of struct command, or 0 for none. */
    size_t sets_flag;
    size_t keeps_argument;
    struct report_choice report;
    bool (*apply)(struct option_use *use); /* false, with the error, for a bad argument */
    int value;                             /* for `apply` to tell its entries apart by */
};

extern const struct option_entry option_table[];
extern const size_t option_count;

/* By a spelling in full, such as "-c" or "--count". NULL if there is none. */
const struct option_entry *option_find(struct slice spelling);
