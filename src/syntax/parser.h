/* What the files of the parser share. Functions that return a node return NULL on an error. */
#pragma once

#include "syntax/parse.h"

#define PARSER_END UINT32_MAX

struct parser_flags {
    bool caseless, dot_all, multiline, no_capture, duplicate_names, ungreedy;
    bool extended, extended_brackets; /* (?x) and (?xx) */
};

/* A reference to a group. It gets its slot once the whole pattern has been read, since the group may come
 * later. */
struct unresolved {
    struct ast *node;
    struct slice name; /* of the group, if the node does not have its number */
    size_t offset;
    bool may_ask_for_call; /* it is a bare name in a condition, where R and R1 may ask about calls */
};

/* A look-behind whose length must be checked at the end, since a reference in it has the length of its
 * group. */
struct look_behind {
    const struct ast *body;
    size_t offset;
};

struct parser {
    struct syntax *syntax;
    const struct parse_options *options;
    struct syntax_error *error;
    struct charmap charmap; /* the syntax's, with this pattern's (*UCP) */
    struct perl_settings settings;
    struct slice text;
    size_t at;
    struct parser_flags flags;
    bool quoting;        /* between \Q and \E */
    bool has_bare_class; /* there is a [:space:], which is reported only if there is no other error */
    size_t bare_class;
    unsigned depth;
    unsigned looking;       /* how many look-arounds are open */
    size_t first_slot;      /* the slot before this pattern's group 1 */
    uint32_t last_group;    /* the number of the last group opened */
    unsigned closed_groups; /* bit n is set if the back-reference \n is valid here */
    VEC(struct unresolved) references;
    VEC(struct look_behind) look_behinds;
    struct intern group_names, mark_names;
    id_vec named_groups; /* for each of `group_names`, the number of the first group that has it */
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

void parser_note_named(const struct parser *parser, uint32_t symbol);
const struct ast *parser_symbol(struct parser *parser, uint32_t symbol);
const struct ast *parser_literal(struct parser *parser); /* reads a literal character, and makes its node */
void parser_negate(struct parser *parser, range_vec *ranges);
const struct ast *parser_any_but_newline(struct parser *parser);

/* Appends the branches up to the end of the group or pattern. With `resets_groups`, each numbers its groups
 * from the same start. On an error it frees `branches`. */
bool parse_branches(struct parser *parser, bool resets_groups, ast_vec *branches);
const struct ast *parse_alternatives(struct parser *parser);
void parser_skip_ignored(struct parser *parser); /* Perl's comments, quoting marks, and space under (?x) */

/* Each starts at its construct's first character. */
const struct ast *parse_bracket(struct parser *parser);
const struct ast *parse_escape(struct parser *parser);
const struct ast *parse_textbook(struct parser *parser);

/* Each starts after its construct's opening: `(`, `(*` or `(?(`. `open` is the offset of that. */
const struct ast *parse_group(struct parser *parser, size_t open, bool *repeatable);
const struct ast *parse_verb(struct parser *parser, size_t open, bool *repeatable);
const struct ast *parse_condition(struct parser *parser, size_t open);

/* Reads a group's branches and its closing parenthesis. On an error it frees `branches`. */
bool parse_group_branches(struct parser *parser, size_t open, bool resets_groups, ast_vec *branches);

/* Reads the rest of a look-around or an atomic group, whose kind is given by `model`. */
const struct ast *parse_enclosure(struct parser *parser, size_t open, const struct ast *model);

/* Reads what follows `(?C`. A callout does nothing, since there is no function for it to call. */
bool parse_callout(struct parser *parser, size_t open);

/* Reads a group's name and the `closer` after it. */
bool parse_group_name(struct parser *parser, uint32_t closer, struct slice *name);

/* Reads `1`, `-1` or `+1` as a group's number, which is UINT32_MAX if it can name none. False if it is not
 * a number. */
bool parse_group_number(struct parser *parser, uint32_t *number);

/* Reads a group's number or name, and `closer`, and makes a reference of this kind to it. */
const struct ast *parse_reference(struct parser *parser, size_t start, enum ast_kind kind, uint32_t closer);

/* Makes a back-reference, call or test for the group with this name, or with this number if the name is
 * empty. */
const struct ast *parser_reference(struct parser *parser, size_t offset, enum ast_kind kind, uint32_t number,
                                   struct slice name);

/* Numbers a new group, and returns its slot; 0 on an error. */
uint32_t parser_open_group(struct parser *parser, size_t offset, struct slice name);

/* Gives the references their slots, and checks what needs them: the length of each look-behind, and the
 * size of the whole. */
bool parser_resolve(struct parser *parser, const struct ast *tree);

/* PCRE2 skips to a pattern's first literal character before it runs any of it. A verb can tell: that is why
 * (*COMMIT)abc finds abc in the middle of a line, as PCRE2's manual says. So a pattern with a verb gets a
 * look-ahead for that character in front. */
const struct ast *parser_guard_verbs(struct parser *parser, const struct ast *tree);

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
