/* One run of kleene: its options, its operands in each of their forms, and its output. */
#pragma once

#include "algebra/table.h"
#include "output/sink.h"
#include "regex/print.h"
#include "syntax/parse.h"

enum { STATUS_YES, STATUS_NO, STATUS_TROUBLE };
enum steps { STEPS_NONE, STEPS_PARTITION, STEPS_PAIRS };

struct settings {
    bool textbook, draws, counts, by_paths;
    enum steps steps;
    const char *alphabet; /* or NULL */
    size_t max_states, examples;
};

/* A pattern or a table. */
struct operand {
    const struct ast *tree; /* NULL for a table */
    regex_id core;
    struct table table; /* a pattern has one once it is asked for */
};

struct invocation {
    struct settings settings;
    struct sink *sink;
    char **arguments;
    struct syntax syntax;
    struct regex_pool pool;
    VEC(struct operand) operands;
    charset_id universe;
    struct symbols symbols;
    byte_vec out;
    byte_vec complaint; /* what went wrong */
    struct error error; /* the same, from a library */
};

void invocation_init(struct invocation *call, const struct settings *settings, struct sink *sink,
                     char **arguments);
void invocation_free(struct invocation *call);

/* Appends a whole file, read as text. */
bool invocation_read(struct invocation *call, const char *path, byte_vec *text);

/* `file` and `line` say where it is from, if `file` is not NULL. */
bool invocation_add_pattern(struct invocation *call, struct slice pattern,
                            const struct parse_options *options, const char *file, size_t line);

/* Reads the first `count` arguments as operands, and settles the alphabet. */
bool invocation_load(struct invocation *call, size_t count);

/* Settles the alphabet as `universe`, which it frees. No operand may be added afterwards. */
void invocation_use_alphabet(struct invocation *call, range_vec *universe);

struct nfa operand_nfa(struct invocation *call, const struct operand *operand);
bool operand_minimal_dfa(struct invocation *call, const struct operand *operand, struct dfa *minimal);

/* Makes a DFA, which it frees, the operand's table. */
const struct table *operand_adopt_dfa(struct invocation *call, struct operand *operand, struct dfa *dfa);

/* The table that was read, or Thompson's for a pattern. NULL on an error. */
const struct table *operand_table(struct invocation *call, struct operand *operand);

static inline struct notation invocation_notation(const struct invocation *call)
{
    return (struct notation){.textbook = call->settings.textbook};
}
