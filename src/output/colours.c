#include "output/colours.h"

#define CODE_CHARACTERS "0123456789;"

static void set_capability(struct colours *colours, struct slice name, const struct slice *code)
{
    static const char names[COLOUR_COUNT][3] = {"ms", "mc", "sl", "cx", "fn", "ln", "bn", "se"};
    for (size_t i = 0; code && i < COLOUR_COUNT; i++)
        if (slice_equals(name, slice_of(names[i])))
            colours->codes[i] = *code;
    if (slice_equals(name, slice_of("mt"))) {
        if (code)
            colours->codes[COLOUR_SELECTED_MATCH] = *code;
        colours->codes[COLOUR_CONTEXT_MATCH] = colours->codes[COLOUR_SELECTED_MATCH];
    }
    colours->reversed |= slice_equals(name, slice_of("rv"));
    colours->no_erase |= slice_equals(name, slice_of("ne"));
}

/* Stops at the first entry that is malformed, so that nothing but a colour reaches the terminal. */
static void read_capabilities(struct colours *colours, const char *text)
{
    for (; text; text = *text ? text + 1 : NULL) {
        struct slice name = {(const uint8_t *)text, strcspn(text, ":=")};
        text += name.size;
        bool has_code = *text == '=';
        struct slice code = {(const uint8_t *)text + 1, has_code ? strspn(text + 1, CODE_CHARACTERS) : 0};
        text += has_code + code.size;
        if ((has_code && name.size == 0) || (*text && *text != ':'))
            return;
        set_capability(colours, name, has_code ? &code : NULL);
    }
}

const char *colours_from_environment(struct colours *colours)
{
    *colours = (struct colours){0};
    read_capabilities(colours, "mt=01;31:fn=35:ln=32:bn=32:se=36");
    const char *old = getenv("GREP_COLOR");
    if (old && *old && !old[strspn(old, CODE_CHARACTERS)])
        colours->codes[COLOUR_SELECTED_MATCH] = colours->codes[COLOUR_CONTEXT_MATCH] = slice_of(old);
    read_capabilities(colours, getenv("GREP_COLORS"));
    bool has_effect = colours->codes[COLOUR_SELECTED_MATCH].bytes == (const uint8_t *)old ||
                      colours->codes[COLOUR_CONTEXT_MATCH].bytes == (const uint8_t *)old;
    return has_effect ? old : NULL;
}

bool colours_are_refused(void)
{
    const char *refusal = getenv("NO_COLOR");
    return refusal && *refusal;
}

static void append_code(byte_vec *out, const struct colours *colours, struct slice code)
{
    bytes_append_string(out, "\033[");
    bytes_append(out, code.bytes, code.size);
    bytes_append_string(out, colours->no_erase ? "m" : "m\033[K");
}

void colour_begin(byte_vec *out, const struct colours *colours, enum colour colour)
{
    if (colours->codes[colour].size)
        append_code(out, colours, colours->codes[colour]);
}

void colour_end(byte_vec *out, const struct colours *colours, enum colour colour)
{
    if (colours->codes[colour].size)
        append_code(out, colours, slice_of(""));
}
