/* What the screen is asking: the options that it was started with, the two inputs, and the narrowings.
 * Together they make a command line for kgrep, which is both what is run and what is printed. */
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
    const struct command *start; /* kgrep-view's own command line */
    struct editor inputs[INPUT_COUNT];
    const char *input_arguments[INPUT_COUNT]; /* the arguments of `start` that filled the inputs, or NULL */
    /* `start` has patterns that no input can hold, so the input narrows them with --and */
    bool has_fixed_patterns;
    bool adds_recursion;
    VEC(struct narrowing) narrowings;
};

/* Whether kgrep-view takes this option of kgrep's. */
bool question_takes(const struct option_entry *entry);

void question_init(struct question *question, const struct command *start);
void question_free(struct question *question);

/* Adds the options that choose files and lines. */
void question_list_options(const struct question *question, word_vec *words);

/* Appends the whole command. `options` are from question_list_options. */
void question_append_command(const struct question *question, const word_vec *options, byte_vec *out);

/* Whether an option, by its long name, was given at the start or by a narrowing. */
bool question_has(const struct question *question, const char *spelling);
