/* The settings that a Perl pattern may start with, such as (*UCP). */
#include "syntax/parse.h"

#include "base/ascii.h"

/* Reads one setting into `settings`, and returns its length; 0 if `text` starts with none. */
static size_t read_setting(struct slice text, struct perl_settings *settings)
{
    /* The first four tune PCRE2's own engines or ask for the default, and so change nothing. */
    const struct {
        const char *text;
        bool *flag, value;
    } known[] = {
        {"(*NO_AUTO_POSSESS)"},
        {"(*NO_DOTSTAR_ANCHOR)"},
        {"(*NO_JIT)"},
        {"(*LF)"},
        {"(*UTF)", &settings->utf, true},
        {"(*UTF8)", &settings->utf, true},
        {"(*UCP)", &settings->ucp, true},
        {"(*NO_START_OPT)", &settings->every_start, true},
        {"(*BSR_ANYCRLF)", &settings->plain_line_breaks, true},
        {"(*BSR_UNICODE)", &settings->plain_line_breaks, false},
    };
    static const char *const limits[] = {
        "(*LIMIT_DEPTH=", "(*LIMIT_HEAP=", "(*LIMIT_MATCH=", "(*LIMIT_RECURSION="};
    for (size_t i = 0; i < COUNT_OF(known); i++) {
        if (!slice_starts_with(text, known[i].text))
            continue;
        if (known[i].flag)
            *known[i].flag = known[i].value;
        return strlen(known[i].text);
    }
    for (size_t i = 0; i < COUNT_OF(limits); i++) {
        size_t end = strlen(limits[i]);
        while (slice_starts_with(text, limits[i]) && end < text.size && ascii_is_digit(text.bytes[end]))
            end++;
        if (end > strlen(limits[i]) && end < text.size && text.bytes[end] == ')')
            return end + 1;
    }
    return 0;
}

struct perl_settings parse_perl_settings(struct slice pattern)
{
    struct perl_settings settings = {0};
    for (size_t length = 1; length && slice_starts_with(pattern, "(*"); settings.length += length) {
        length = read_setting(pattern, &settings);
        pattern = slice_after(pattern, length);
    }
    return settings;
}
