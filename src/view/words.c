#include "view/words.h"

#include "base/ascii.h"
#include "output/terminal.h"

#include <stdarg.h>

void words_add(word_vec *words, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vec_push(words, memory_format(format, arguments));
    va_end(arguments);
}

void words_add_all(word_vec *words, const word_vec *more)
{
    for (size_t i = 0; i < more->count; i++)
        vec_push(words, memory_string(more->items[i]));
}

static bool has_controls(struct slice text)
{
    byte_vec guarded = {0};
    terminal_append(&guarded, text, TERMINAL_NAME);
    bool has_any = guarded.count != text.size;
    vec_free(&guarded);
    return has_any;
}

static void append_quoted(byte_vec *out, struct slice word)
{
    size_t plain = 0;
    while (plain < word.size && (ascii_is_letter(word.bytes[plain]) || ascii_is_digit(word.bytes[plain]) ||
                                 ascii_among(word.bytes[plain], plain ? "-_./:,+@=" : "-_./")))
        plain++;
    if (word.size && plain == word.size) {
        bytes_append(out, word.bytes, word.size);
        return;
    }
    bool uses_escapes = has_controls(word);
    bytes_append_string(out, uses_escapes ? "$'" : "'");
    for (size_t at = 0; at < word.size; at++) {
        uint8_t byte = word.bytes[at];
        if (uses_escapes && (byte < ' ' || byte > '~' || byte == '\\' || byte == '\''))
            bytes_printf(out, "\\%03o", byte);
        else if (byte == '\'')
            bytes_append_string(out, "'\\''");
        else
            vec_push(out, byte);
    }
    vec_push(out, '\'');
}

void words_append_quoted(byte_vec *out, const word_vec *words)
{
    for (size_t i = 0; i < words->count; i++) {
        vec_push(out, ' ');
        append_quoted(out, slice_of(words->items[i]));
    }
}

void words_free(word_vec *words)
{
    while (words->count)
        free(vec_pop(words));
    vec_free(words);
}
