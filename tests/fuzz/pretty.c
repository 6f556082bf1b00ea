/* The target for --pretty. */
#include "output/pretty/pretty.h"
#include "fuzz.h"

/* Styles change no text, each byte gets one, and nothing that is made can drive a terminal. */
void fuzz_pretty(struct slice data)
{
    struct slice line;
    byte_vec copy = {0};
    byte_vec styles = {0};
    struct slice hidden = slice_of("a.b");
    struct pretty_options options = {{&hidden, data.size % 2, 1}, &(struct time_options){0}};
    struct pretty plain = {0};
    struct pretty styled = {0};
    slice_next_line(&data, &line);
    line = padded_copy(&copy, line);
    for (size_t at = 0; at <= line.size; at++)
        vec_push(&styles, at % 5 ? STYLE_PLAIN : STYLE_MATCH);
    bool is_made = pretty_make(&plain, &options, (struct styled_slice){line}, false);
    require(is_made == pretty_make(&styled, &options, (struct styled_slice){line, styles.items}, true));
    if (is_made) {
        struct slice text = bytes_slice(&plain.out.bytes);
        require(slice_equals(text, bytes_slice(&styled.out.bytes)) && styled.out.styles.count == text.size);
        for (size_t at = 0; at < text.size; at++)
            require(text.bytes[at] >= ' ' || text.bytes[at] == '\n' || text.bytes[at] == '\t' ||
                    text.bytes[at] == '\033' || text.bytes[at] == '\r');
    }
    pretty_free(&plain);
    pretty_free(&styled);
    vec_free(&copy);
    vec_free(&styles);
}
