/* One run of kleene: its options, its operands in each of their forms, and its output. */
#pragma once

#include "algebra/table.h"
#include "output/sink.h"
#include "regex/print.h"
#include "syntax/parse.h"

enum { STATUS_YES, STATUS_NO, STATUS_TROUBLE };
enum steps { STEPS_NONE, STEPS_PARTITION, STEPS_PAIRS };

enum method { METHOD_SHORTEST, METHOD_ELIMINATION, METHOD_PATHS };

struct settings {
    bool draws, counts, caseless;
    enum dialect dialect;
    enum method method;
    enum steps steps;
    const char *alphabet; /* or NULL */
    size_t max_states, examples, edits;
};

/* A pattern or a table. */
struct operand {
    const struct ast *tree;   /* NULL for a table */
    regex_id core;            /* unless the tree has look-around */
    struct state_table table; /* a pattern gets one when operand_table is called */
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
    byte_vec complaint; /* the error message, which may be long */
    struct error error; /* an error from another module, which is printed after that */
};

void invocation_init(struct invocation *call, const struct settings *settings, struct sink *sink,
                     char **arguments);
void invocation_free(struct invocation *call);

/* Appends a whole file, read as text. */
bool invocation_read(struct invocation *call, const char *path, byte_vec *text);

/* Parses a pattern, and returns its cover, which is exact. NULL if the pattern is bad, and `complaint` says
 * why; or if it is not regular, and `complaint` is empty. */
const struct ast *invocation_parse(struct invocation *call, struct slice pattern, bool has_accent_forms);

/* Adds a result of invocation_parse, even NULL, as the next operand. */
void invocation_add_tree(struct invocation *call, const struct ast *tree);

/* Reads the first `count` arguments as operands, and settles the alphabet. */
bool invocation_load(struct invocation *call, size_t count);

/* Fixes the alphabet as `universe`, which it frees. No operand may be added afterwards. */
void invocation_use_alphabet(struct invocation *call, range_vec *universe);

/* `nfa` must be freed even if this fails. */
bool operand_nfa(struct invocation *call, const struct operand *operand, struct nfa *nfa);

bool operand_minimal_dfa(struct invocation *call, const struct operand *operand, struct dfa *minimal);
bool operand_minimal_reversal(struct invocation *call, const struct operand *operand, struct dfa *minimal);

/* Makes the operand's table from a DFA, which it frees. */
const struct state_table *operand_adopt_dfa(struct invocation *call, struct operand *operand,
                                            struct dfa *dfa);

/* The table that was read, or Thompson's for a pattern. NULL on an error. */
const struct state_table *operand_table(struct invocation *call, struct operand *operand);

static inline bool operand_looks_around(const struct operand *operand)
{
    return operand->tree && operand->tree->features & HAS_LOOK;
}

static inline struct notation invocation_notation(const struct invocation *call)
{
    bool is_textbook = call->settings.dialect == DIALECT_TEXTBOOK;
    return (struct notation){.textbook = is_textbook, .names_classes = !is_textbook};
}
