#include "output/progress.h"
#include "output/terminal.h"
#include "support.h"

static void expect_shown(const char *text, enum terminal_text kind, const char *wanted)
{
    byte_vec out = {0};
    terminal_append(&out, slice_of(text), kind);
    cr_expect_str_eq(bytes_string(&out), wanted);
    vec_free(&out);
}

Test(output, only_colour_codes_reach_a_terminal)
{
    expect_shown("a\t\033[1;31mé\033[m\033[K", TERMINAL_LINE, "a\t\033[1;31mé\033[m\033[K");
    expect_shown("\033[2J\033]0;x\a\r\b\x7f\033[", TERMINAL_LINE,
                 "\\x1b[2J\\x1b]0;x\\x07\\x0d\\x08\\x7f\\x1b[");
    expect_shown("\xc2\x9b\x9b\xe9", TERMINAL_LINE, "\\x9b\\x9b\xe9");
    expect_shown("a\n\033[1m", TERMINAL_NAME, "a\\x0a\\x1b[1m");
}

Test(output, the_progress_bar_never_wraps)
{
    byte_vec bar = {0};
    for (size_t width = 1; width < 120; width++) {
        bar.count = 0;
        progress_append(&bar, 3 << 20, 12 << 20, 1000000000, width);
        cr_assert_lt(bar.count, size_max(width, 3) - 2);
    }
    cr_assert_str_eq(bytes_string(&bar),
                     "[##########..............................]  25% of 12 MiB, 3.0 MiB/s");
    vec_free(&bar);
}
