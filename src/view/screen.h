/* The state of the screen, and what each key does to it. Nothing here knows of a terminal. */
#pragma once

#include "view/results.h"

/* A key is a byte of text, or one of these. */
enum screen_key {
    SCREEN_UP = 0x100,
    SCREEN_DOWN,
    SCREEN_LEFT,
    SCREEN_RIGHT,
    SCREEN_PAGE_UP,
    SCREEN_PAGE_DOWN,
    SCREEN_HOME,
    SCREEN_END,
    SCREEN_EARLIER,
    SCREEN_LATER,
    SCREEN_ENTER,
    SCREEN_ESCAPE,
    SCREEN_TAB,
    SCREEN_HELP,
    SCREEN_VIEW,                                 /* plus an enum view */
    SCREEN_EDIT = SCREEN_VIEW + VIEW_FIELDS + 1, /* plus an enum edit */
};

/* What may cover the view. */
enum overlay { OVERLAY_NONE, OVERLAY_HELP, OVERLAY_WHOLE_LINE };

/* A place in a list. Painting keeps `top` and `shown` up to date. */
struct list_place {
    uint64_t cursor, top;
    size_t shown; /* how many are in sight */
};

#define NO_BAR SIZE_MAX
#define AT_THE_CENTRE UINT64_MAX

struct screen {
    struct question question;
    struct results results;
    bool is_edited;           /* since the question was last asked */
    uint64_t question_number; /* that of the results which the places refer to */

    enum input focus;
    enum view view;
    struct list_place in_lines, in_table;
    bool is_pinned; /* the cursor stays on the last line */
    size_t skipped_columns;
    size_t bar;     /* the chosen bar of the histogram, or NO_BAR */
    bool has_times; /* some results have had times, so the histogram keeps its rows */

    enum overlay overlay;
    /* the overlay's first row in sight, or AT_THE_CENTRE until painting has found that */
    uint64_t overlay_top;
    size_t overlay_height;
    struct unit_list chosen; /* the one unit that is shown whole */

    struct error note; /* a message about the last key */
    bool is_leaving;
};

/* Starts the first search. `start` and `spools` must outlive the screen. */
void screen_init(struct screen *screen, const struct command *start, struct spools *spools);
void screen_free(struct screen *screen);

void screen_take_key(struct screen *screen, int key);

/* Brings the places within the results. Call it after keys or results, and before painting. */
void screen_settle(struct screen *screen);

/* Starts the searches that are now needed. Call it after painting, so that a key shows first. */
void screen_start_work(struct screen *screen);
