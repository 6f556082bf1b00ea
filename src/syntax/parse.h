/* Text to syntax tree, in every dialect. */
#pragma once

#include "syntax/ast.h"

enum dialect {
    DIALECT_NATIVE,
    DIALECT_BASIC,
    DIALECT_EXTENDED,
    DIALECT_FIXED,
    DIALECT_PERL,
    DIALECT_TEXTBOOK
};

/* Where kgrep's two modes read one dialect differently. */
struct syntax_policies {
    bool is_strict;        /* only what GNU grep takes, without kgrep's additions */
    bool has_gnu_messages; /* where kgrep's own would say more, or warn of other things */
    bool ignores_strays;   /* `.` and brackets match no byte that is not part of a character */
    bool accent_forms;     /* é also matches e and a combining accent */
};

struct parse_options {
    enum dialect dialect;
    bool caseless;
    struct syntax_policies policies;
    void (*warn)(void *context, const char *message); /* may be NULL */
    void *context;
    bool multiline;           /* the text is many lines: \n is a line end, and ^ and $ hold at each */
    range_vec *named_symbols; /* if not NULL, gets each symbol that is written out, and not just in a class */
};

#define SYNTAX_NO_OFFSET SIZE_MAX

struct syntax_error {
    struct error error;
    size_t offset;  /* of the fault in the pattern, or SYNTAX_NO_OFFSET */
    bool unlocated; /* GNU grep gives this one without its file and line */
};

/* Parses one pattern, which `syntax` then owns. NULL on an error. */
const struct ast *parse_pattern(struct syntax *syntax, const struct parse_options *options,
                                struct slice pattern, struct syntax_error *error);

/* The settings that a Perl pattern may start with, such as (*UCP). */
struct perl_settings {
    size_t length; /* of the text that gives them */
    bool utf, ucp;
    bool plain_line_breaks; /* (*BSR_ANYCRLF): \R takes only CR and LF */
    bool every_start;       /* (*NO_START_OPT) */
};

/* The caller acts on `utf`, by setting it in the syntax's charmap before it parses any pattern. */
struct perl_settings parse_perl_settings(struct slice pattern);

/* Appends to `literal` the only string that the pattern spells, if plainly it spells just one. */
bool parse_as_literal(enum dialect dialect, struct slice pattern, byte_vec *literal);

/* Appends two lines: the pattern, or the part of it near the fault, and a caret under the fault. */
void syntax_error_point(byte_vec *out, struct slice pattern, size_t offset);
