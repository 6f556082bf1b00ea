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
    bool is_strict;        /* accept only what GNU grep does, without kgrep's additions */
    bool has_gnu_messages; /* give GNU grep's errors and warnings, even where kgrep's own would say more */
    bool ignores_strays;   /* `.` and brackets match no byte that is not part of a character */
    bool accent_forms;     /* é also matches e and a combining accent */
};

struct parse_options {
    enum dialect dialect;
    bool caseless;
    struct syntax_policies policies;
    void (*warn)(void *context, const char *message); /* may be NULL */
    void *context;
    bool multiline; /* the text is many lines: \n is a line end, and ^ and $ hold at each */
    /* if not NULL, collects each symbol that is written out, as opposed to one within a range or class */
    range_vec *named_symbols;
};

#define SYNTAX_NO_OFFSET SIZE_MAX

struct syntax_error {
    struct error error;
    size_t offset;  /* of the fault in the pattern, or SYNTAX_NO_OFFSET */
    bool unlocated; /* GNU grep reports this error without the pattern's file and line */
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

/* Reads the settings at the start of a pattern. If `utf` is among them, the caller must set it in the
 * syntax's charmap before it parses any pattern. */
struct perl_settings parse_perl_settings(struct slice pattern);

/* If the pattern is plain text, perhaps with escaped punctuation, appends that text to `literal` and returns
 * true. */
bool parse_as_literal(enum dialect dialect, struct slice pattern, byte_vec *literal);

/* Appends two lines: the pattern, or the part of it near the fault, and a caret under the fault. */
void syntax_error_point(byte_vec *out, struct slice pattern, size_t offset);
