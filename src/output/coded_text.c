#include "output/coded_text.h"

#include "input/colour_codes.h"
#include "regex/symbol.h"

/* ESC[m, ESC[0m or ESC[00m. */
static bool is_reset(const uint8_t *code, size_t length)
{
    size_t at = 2;
    while (code[at] == '0')
        at++;
    return at + 1 == length && code[at] == 'm';
}

void coded_state_advance(struct coded_state *state, struct slice text, size_t to)
{
    for (struct span code; state->to < to; state->to = code.end) {
        code = colour_code_find(text.bytes, (struct span){state->to, to});
        if (code.start < code.end && is_reset(text.bytes + code.start, code.end - code.start))
            state->from = code.end;
    }
}

bool coded_state_restore(const struct coded_state *state, struct slice text, byte_vec *out)
{
    /* The look back is limited, or in a line that never resets its colours each match would cost as much as
     * the line. */
    enum { LONGEST_LOOK_BACK = 1024 };
    bool has_colour = false;
    size_t at = state->to - size_min(state->to - state->from, LONGEST_LOOK_BACK);
    for (struct span code; at < state->to; at = code.end) {
        code = colour_code_find(text.bytes, (struct span){at, state->to});
        if (code.start < code.end && text.bytes[code.end - 1] == 'm') {
            if (out)
                bytes_append(out, text.bytes + code.start, code.end - code.start);
            has_colour = true;
        }
    }
    return has_colour || state->to - state->from > LONGEST_LOOK_BACK;
}

/* The code that has the byte at `at`, or an empty span. */
static struct span code_around(struct slice text, size_t at)
{
    size_t floor = at - size_min(at, LONGEST_COLOUR_CODE);
    const uint8_t *escape = memrchr(text.bytes + floor, ESCAPE_BYTE, at + 1 - floor);
    size_t start = escape ? (size_t)(escape - text.bytes) : at;
    size_t end = start + colour_code_length(slice_after(text, start));
    return end > at ? (struct span){start, end} : (struct span){at, at};
}

struct span coded_visible_part(struct slice text, struct span range)
{
    for (size_t end; range.start < range.end && (end = code_around(text, range.start).end) > range.start;)
        range.start = size_min(end, range.end);
    size_t code =
        colour_code_find(text.bytes,
                         (struct span){range.start, size_min(range.end + LONGEST_COLOUR_CODE, text.size)})
            .start;
    return (struct span){range.start, size_min(code, range.end)};
}

static struct span take_in_codes(struct slice text, struct span window)
{
    while (window.start > 0) {
        struct span code = code_around(text, window.start - 1);
        if (code.start == code.end)
            break;
        window = (struct span){code.start, size_max(window.end, code.end)};
    }
    for (size_t end; window.end < text.size && (end = code_around(text, window.end).end) > window.end;)
        window.end = end;
    return window;
}

struct span window_around(struct slice text, struct span focus, size_t columns, bool utf8, bool heeds_codes)
{
    struct span window = {focus.start, focus.start};
    uint32_t symbol;
    for (;; columns--) {
        window = heeds_codes ? take_in_codes(text, window) : window;
        if (columns == 0 || (window.start == 0 && window.end == text.size))
            return window;
        bool leftwards =
            window.end >= focus.end && window.start > 0 && (columns % 2 == 0 || window.end == text.size);
        if (leftwards)
            window.start -= symbol_before(utf8, text.bytes + window.start, window.start, &symbol);
        else
            window.end += symbol_at(utf8, text.bytes + window.end, text.size - window.end, &symbol);
    }
}
