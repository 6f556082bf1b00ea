/* The terminal, through ncurses: it reads keys and shows pictures. It uses the controlling terminal, so
 * standard input and output are free for a pipe and for the printed command. There is at most one display. */
#pragma once

#include "base/error.h"
#include "view/picture.h"

#define DISPLAY_NO_KEY (-1)

/* Returns a descriptor that is readable when there are keys; or -1, with the error. */
int display_open(bool is_coloured, struct error *error);

/* Restores the terminal as it was found. The next display_show takes it again. */
void display_leave(void);
void display_close(void);

/* Sets the picture's size, and whether it may have UTF-8. */
void display_measure(struct picture *picture);
void display_show(const struct picture *picture);

/* The next key as screen_take_key wants it, or DISPLAY_NO_KEY. It does not wait. */
int display_next_key(void);
