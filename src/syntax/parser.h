/* What the parts of the parser share. Functions that return a node return NULL on an error. */
#pragma once

#include "syntax/parse.h"

#define PARSER_END UINT32_MAX

struct parser_flags {
    bool caseless, extended, dot_all, multiline, no_capture, ungreedy;
};

/* A Perl back-reference, which may come before its group. */
struct forward_reference {
    struct ast *node;
    struct slice name;
    size_t offset;
};

struct parser {
    struct syntax *syntax;
    const struct parse_options *options;
    struct syntax_error *error;
    struct slice text;
    size_t at;
    struct parser_flags flags;
    bool quoting;        /* between \Q and \E */
    bool has_bare_class; /* [:space:], which is an error only if there is no other */
    size_t bare_class;
    unsigned depth;
    unsigned looking;       /* look-arounds that are open */
    size_t first_slot;      /* the slot before this pattern's group 1 */
    unsigned closed_groups; /* bit n: \n may be used here */
    VEC(struct forward_reference) references;
};

static inline bool parser_is(const struct parser *parser, enum dialect dialect)
{
    return parser->options->dialect == dialect;
}

/* The byte `ahead` bytes on, or PARSER_END. */
static inline uint32_t parser_peek(const struct parser *parser, size_t ahead)
{
    return ahead < parser->text.size - parser->at ? parser->text.bytes[parser->at + ahead] : PARSER_END;
}

bool parser_sees(const struct parser *parser, const char *text);
bool parser_takes(struct parser *parser, const char *text);
uint32_t parser_take_symbol(struct parser *parser);

/* Reads up to `most` digits; false if there is none. The value stops growing past a billion. */
bool parser_take_number(struct parser *parser, unsigned base, size_t most, uint32_t *value);

/* Records an error in GNU's words, or in PCRE2's under -P if they are given. */
const struct ast *parser_fail(struct parser *parser, size_t offset, const char *words,
                              const char *perl_words);
const struct ast *parser_refuse(struct parser *parser, size_t offset, const char *construct);
void parser_warn(const struct parser *parser, const char *message);

/* Fails if `node` (which may be NULL) nests too deeply or is too large. */
const struct ast *parser_check_limits(struct parser *parser, const struct ast *node, size_t offset);

/* Counts one more open group, unless that is one too many. */
bool parser_descend(struct parser *parser, size_t offset);

const struct ast *parser_symbol(struct parser *parser, uint32_t symbol);
const struct ast *parser_literal(struct parser *parser); /* reads it */
void parser_negate(struct parser *parser, range_vec *ranges);
const struct ast *parser_any_but_newline(struct parser *parser);

/* Each starts at its construct's first character, but for parse_group, which starts after it. */
const struct ast *parse_alternatives(struct parser *parser);
const struct ast *parse_group(struct parser *parser, size_t open, bool *repeatable);
const struct ast *parse_bracket(struct parser *parser);
const struct ast *parse_escape(struct parser *parser);
const struct ast *parse_textbook(struct parser *parser);

/* Reads a group's name and the `closer` after it. */
bool parse_group_name(struct parser *parser, uint32_t closer, struct slice *name);
const struct ast *parser_perl_reference(struct parser *parser, size_t offset, uint32_t number,
                                        struct slice name);
bool parser_resolve_references(struct parser *parser);

enum escape { ESCAPE_NONE, ESCAPE_SYMBOL, ESCAPE_CLASS, ESCAPE_FAILED };

/* Reads an escape that means the same inside and outside brackets: one `symbol`, or a class that is
 * added to `ranges`. Reads nothing if it is neither. */
enum escape parse_set_escape(struct parser *parser, bool in_bracket, uint32_t *symbol, range_vec *ranges);

struct repeat {
    uint32_t min, max;
    const char *name; /* for a warning */
};

enum repeat_result { REPEAT_ABSENT, REPEAT_READ, REPEAT_FAILED };

/* Reads a repeat operator. `leading` says that nothing repeatable is before it. */
enum repeat_result parse_repeat(struct parser *parser, bool leading, struct repeat *repeat);
