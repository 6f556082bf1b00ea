#include "cli/mode.h"

#include "base/limits.h"

const struct mode native_mode = {
    .program = "kgrep",
    .before_version = "kgrep ",
    .after_version = "",
    .dialect = DIALECT_NATIVE,
    .syntax = {.accent_forms = true},
    .reads_as_text = true,
    .line_limit = LIMIT_LINE_BYTES,
    .colour = WHEN_AUTO,
    .heeds_no_color = true,
    .guards_terminal = true,
    .dies_of_closed_pipe = true,
    .search = {.shows_progress = true, .watches_output = true, .reports_shrinking = true},
    .points_at_bad_pattern = true,
    .warns_of_empty_pattern = true,
    .suggests_options = true,
    .bad_directories_status = STATUS_TROUBLE,
};

const struct mode gnu_mode = {
    .program = "grep",
    .before_version = "grep (kgrep ",
    .after_version = ", standing in for GNU grep) 3.8",
    .dialect = DIALECT_BASIC,
    .syntax = {.is_strict = true, .has_gnu_messages = true, .ignores_strays = true},
    .follows_libc_locale = true,
    .skips_after_empty = true,
    .takes_one_perl_pattern = true,
    .nul_is_binary = true,
    .line_limit = SIZE_MAX,
    .colour = WHEN_NEVER,
    .hides_invalid_lines = true,
    .stops_if_discarded = true,
    .search = {.drains_input = true},
    .bad_colour_shows_help = true,
    .bad_directories_status = STATUS_NONE,
};
