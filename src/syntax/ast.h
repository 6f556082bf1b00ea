/* The one syntax tree that every dialect is parsed into. Unlike the core, it keeps groups, counts
 * and the order of alternatives. Nodes are immutable and may be shared. */
#pragma once

#include "base/error.h"
#include "regex/assertion.h"
#include "regex/charmap.h"

#define REPEAT_UNBOUNDED UINT32_MAX

enum ast_kind {
    AST_SET,
    AST_ASSERT,
    AST_CONCAT, /* of no children, it is ε */
    AST_ALTERNATE,
    AST_REPEAT,
    AST_GROUP,
    AST_BACKREF,
    AST_LOOK,
    AST_ATOMIC,
    AST_KEEP, /* \K */
};

struct ast {
    uint8_t kind;
    bool lazy;            /* AST_REPEAT */
    bool negated, behind; /* AST_LOOK */
    bool caseless;        /* AST_BACKREF */
    bool nullable;        /* may match without taking a symbol */
    uint16_t depth;       /* groups and repeats, one within another */
    uint32_t value;       /* a charset_id, an assertion or a group's slot */
    uint32_t min, max;    /* AST_REPEAT */
    size_t size;          /* about the NFA states it needs, stopping at SIZE_MAX */
    size_t count;
    const struct ast *const *children;
};

typedef VEC(const struct ast *) ast_vec;

/* Each pattern of a list numbers its groups from 1; slots number them all, with 0 for the match. */
struct group {
    uint32_t number;
    struct slice name;
};

/* What a list of patterns asks for, beyond the strings it matches. */
struct pattern_traits {
    bool irregular;      /* back-references, look-around, atomic groups */
    bool leftmost_first; /* Perl's rule for bounds, not POSIX's */
    bool line_anchors;
    bool word_edges;
    bool newline_anchors;
    bool wildcard; /* `.` or a negated class */
    bool non_ascii;
    bool asks_for_cr, asks_for_nul, asks_for_mark;
};

/* Owns the trees of a list of patterns. Zero it, then set `charmap`. */
struct syntax {
    struct charmap charmap;
    struct arena arena;
    struct charset_pool charsets;
    VEC(struct group) groups; /* by slot, less one */
    struct pattern_traits traits;
    const struct ast *ascii_nodes[2][128]; /* by caselessness and character, once made */
};

void syntax_free(struct syntax *syntax);

/* Records that a pattern names this symbol. */
void traits_note_symbol(struct pattern_traits *traits, uint32_t symbol);

/* A copy of `model` over the given children, with its derived fields filled in. */
struct ast *ast_make(struct syntax *syntax, struct ast model, const struct ast *const *children,
                     size_t count);
const struct ast *ast_empty(struct syntax *syntax);
const struct ast *ast_set(struct syntax *syntax, range_vec *ranges); /* frees `ranges` */
const struct ast *ast_assert(struct syntax *syntax, assertion table);
const struct ast *ast_repeat(struct syntax *syntax, const struct ast *body, uint32_t min, uint32_t max);

/* Joins the children with AST_CONCAT or AST_ALTERNATE, and frees the vector. */
const struct ast *ast_join(struct syntax *syntax, enum ast_kind kind, ast_vec *children);

/* The tree between two assertions, as -w and -x need. */
const struct ast *ast_between(struct syntax *syntax, assertion before, const struct ast *tree,
                              assertion after);

/* Fails if a pattern of this size would pass LIMIT_PATTERN_BYTES once compiled. */
bool ast_check_size(size_t size, struct error *error);

/* The number of symbols in every match, or SIZE_MAX if they differ. */
size_t ast_fixed_length(const struct ast *node);

static inline bool ast_is_empty(const struct ast *node)
{
    return node->kind == AST_CONCAT && node->count == 0;
}
