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

struct session {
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

void session_init(struct session *session, const struct settings *settings, struct sink *sink,
                  char **arguments);
void session_free(struct session *session);

/* Appends a whole file, read as text. */
bool session_read(struct session *session, const char *path, byte_vec *text);

/* `file` and `line` say where it is from, if `file` is not NULL. */
bool session_add_pattern(struct session *session, struct slice pattern, const struct parse_options *options,
                         const char *file, size_t line);

/* Reads the first `count` arguments as operands, and settles the alphabet. */
bool session_load(struct session *session, size_t count);

/* Settles the alphabet as `universe`, which it frees. No operand may be added afterwards. */
void session_use_alphabet(struct session *session, range_vec *universe);

struct nfa operand_nfa(struct session *session, const struct operand *operand);
bool operand_minimal_dfa(struct session *session, const struct operand *operand, struct dfa *minimal);

/* The table that was read, or Thompson's for a pattern. NULL on an error. */
const struct table *operand_table(struct session *session, struct operand *operand);

static inline struct notation session_notation(const struct session *session)
{
    return (struct notation){.textbook = session->settings.textbook};
}
