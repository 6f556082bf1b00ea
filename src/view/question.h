/* What the screen is asking: the options that it was started with, the two inputs, and the narrowings. All
 * that becomes a command line for kgrep, which is both what is run and what is printed. */
#pragma once

#include "cli/option_table.h"
#include "view/editor.h"
#include "view/words.h"

enum input { INPUT_PATTERN, INPUT_TEST, INPUT_COUNT };

enum view { VIEW_LINES, VIEW_STORED, VIEW_TEMPLATES, VIEW_FIELDS };

/* One step of narrowing, by Enter. */
struct narrowing {
    word_vec words;
    enum view made_in;
};

struct question {
    const struct command *start; /* as it was parsed */
    struct editor inputs[INPUT_COUNT];
    const char *input_arguments[INPUT_COUNT]; /* those of `start` that the inputs took over, or NULL */
    bool has_fixed_patterns;                  /* which the input then narrows */
    bool adds_recursion;
    VEC(struct narrowing) narrowings;
};

/* Whether kgrep-view takes this option of kgrep's. */
bool question_takes(const struct option_entry *entry);

void question_init(struct question *question, const struct command *start);
void question_free(struct question *question);

/* The options that choose files and lines. */
void question_list_options(const struct question *question, word_vec *words);

/* Appends the whole command, with such options. */
void question_append_command(const struct question *question, const word_vec *options, byte_vec *out);

/* Whether the option, by its long name, is among those of the start or of a narrowing. */
bool question_has(const struct question *question, const char *spelling);
