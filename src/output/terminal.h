/* Keeping a terminal safe from what a log holds, and clean after a search. */
#pragma once

#include "base/bytes.h"

enum terminal_text {
    TERMINAL_LINE,    /* tabs, line ends and colour codes pass */
    TERMINAL_MESSAGE, /* tabs and line ends pass */
    TERMINAL_NAME,    /* no control character does */
};

/* Appends text with its control characters shown as escapes, such as \x1b. */
void terminal_append(byte_vec *out, struct slice text, enum terminal_text kind);

struct terminal_size {
    size_t width, height;
};

struct terminal_size terminal_size_of(int descriptor);

/* Shows one line at the cursor, on standard error; "" erases it. */
void terminal_show_status(const char *line);

/* Shows lines on standard output, in place of the last preview. They must fit the screen's height. The cursor
 * stays at their start. */
void terminal_show_preview(struct slice lines);
bool terminal_has_preview(void);

/* Erases the status line and any preview. */
void terminal_erase_status(void);

/* From now on, a signal that ends the program first erases the status, and with `colours` resets them. */
void terminal_clean_on_signal(bool colours);
