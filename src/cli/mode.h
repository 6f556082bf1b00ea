/* Every way in which GNU mode differs from kgrep's own. Nothing asks which mode is in use, only what its
 * policy is. */
#pragma once

#include "run/options.h"

enum exit_status { STATUS_SELECTED, STATUS_NONE, STATUS_TROUBLE };
enum when { WHEN_NEVER, WHEN_AUTO, WHEN_ALWAYS };

struct mode {
    char *program; /* its name in messages */
    const char *before_version, *after_version;

    /* Patterns. */
    enum dialect dialect; /* the default */
    struct syntax_policies syntax;
    /* ask the C library, rather than assume UTF-8 unless the locale's name says otherwise */
    bool follows_libc_locale;
    bool skips_after_empty; /* see match_options */
    bool takes_one_perl_pattern;

    /* Reading. */
    bool reads_as_text; /* compressed, UTF-16 and CRLF files, and those with holes, are decoded */
    bool nul_is_binary; /* one NUL makes a file binary, rather than many control bytes near its start */
    size_t line_limit;

    /* Output. */
    enum when colour; /* the default */
    bool heeds_no_color;
    bool guards_terminal;     /* control characters are shown as escapes */
    bool hides_invalid_lines; /* a line that is not valid text counts as binary */
    bool stops_if_discarded;  /* output to /dev/null needs only each file's first selected line */
    bool dies_of_closed_pipe; /* quietly, even if SIGPIPE is ignored */
    struct search_policies search;

    /* Messages. */
    bool points_at_bad_pattern; /* show the first bad pattern with a caret, rather than name every bad one */
    bool warns_of_empty_pattern;
    bool suggests_options; /* an unknown option draws "did you mean" */
    bool bad_colour_shows_help;
    enum exit_status bad_directories_status;
};

extern const struct mode native_mode, gnu_mode;
