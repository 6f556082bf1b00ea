/* One line of input, edited with the shell's keys. */
#pragma once

#include "base/bytes.h"

enum edit {
    EDIT_LEFT,
    EDIT_RIGHT,
    EDIT_WORD_LEFT,
    EDIT_WORD_RIGHT,
    EDIT_START,
    EDIT_END,
    EDIT_ERASE_LEFT,
    EDIT_ERASE_RIGHT,
    EDIT_CUT_TO_SPACE,
    EDIT_CUT_WORD_LEFT,
    EDIT_CUT_WORD_RIGHT,
    EDIT_CUT_TO_START,
    EDIT_CUT_TO_END,
    EDIT_PUT_BACK, /* what was cut last */
};

/* A zeroed one is empty. */
struct editor {
    byte_vec text;
    size_t cursor;
    byte_vec cut;
};

void editor_insert(struct editor *editor, struct slice text);

/* Returns whether the text has changed. */
bool editor_apply(struct editor *editor, enum edit edit);
void editor_free(struct editor *editor);
