#include "view/editor.h"

#include "base/ascii.h"
#include "regex/symbol.h"

void editor_insert(struct editor *editor, struct slice text)
{
    size_t after = editor->text.count - editor->cursor;
    if (text.size == 0)
        return;
    bytes_append(&editor->text, text.bytes, text.size);
    uint8_t *place = editor->text.items + editor->cursor;
    memmove(place + text.size, place, after);
    memcpy(place, text.bytes, text.size);
    editor->cursor += text.size;
}

static bool is_not_a_space(uint8_t byte)
{
    return byte != ' ';
}

static bool is_in_a_word(uint8_t byte)
{
    return byte >= 0x80 || ascii_is_letter(byte) || ascii_is_digit(byte);
}

static size_t word_start(const struct editor *editor, bool (*belongs)(uint8_t byte))
{
    size_t at = editor->cursor;
    while (at && !belongs(editor->text.items[at - 1]))
        at--;
    while (at && belongs(editor->text.items[at - 1]))
        at--;
    return at;
}

static size_t word_end(const struct editor *editor)
{
    size_t at = editor->cursor;
    while (at < editor->text.count && !is_in_a_word(editor->text.items[at]))
        at++;
    while (at < editor->text.count && is_in_a_word(editor->text.items[at]))
        at++;
    return at;
}

/* Where the edit moves the cursor to, or deletes up to. */
static size_t end_of_edit(const struct editor *editor, enum edit edit)
{
    size_t at = editor->cursor;
    size_t size = editor->text.count;
    uint32_t symbol;
    switch (edit) {
    case EDIT_LEFT:
    case EDIT_ERASE_LEFT:
        return at ? at - utf8_decode_last(editor->text.items + at, at, &symbol) : 0;
    case EDIT_RIGHT:
    case EDIT_ERASE_RIGHT:
        return at < size ? at + utf8_decode(editor->text.items + at, size - at, &symbol) : size;
    case EDIT_WORD_LEFT:
    case EDIT_CUT_WORD_LEFT:
        return word_start(editor, is_in_a_word);
    case EDIT_WORD_RIGHT:
    case EDIT_CUT_WORD_RIGHT:
        return word_end(editor);
    case EDIT_CUT_TO_SPACE:
        return word_start(editor, is_not_a_space);
    case EDIT_START:
    case EDIT_CUT_TO_START:
        return 0;
    default:
        return size;
    }
}

bool editor_apply(struct editor *editor, enum edit edit)
{
    if (edit == EDIT_PUT_BACK) {
        editor_insert(editor, bytes_slice(&editor->cut));
        return editor->cut.count > 0;
    }
    size_t end = end_of_edit(editor, edit);
    if (edit < EDIT_ERASE_LEFT || end == editor->cursor) {
        editor->cursor = end;
        return false;
    }
    struct span gone = {size_min(end, editor->cursor), size_max(end, editor->cursor)};
    uint8_t *text = editor->text.items;
    if (edit >= EDIT_CUT_TO_SPACE) {
        editor->cut.count = 0;
        bytes_append(&editor->cut, text + gone.start, gone.end - gone.start);
    }
    memmove(text + gone.start, text + gone.end, editor->text.count - gone.end);
    editor->text.count -= gone.end - gone.start;
    editor->cursor = gone.start;
    return true;
}

void editor_free(struct editor *editor)
{
    vec_free(&editor->text);
    vec_free(&editor->cut);
}
