/* The one syntax tree that every dialect is parsed into. Unlike the core, it keeps groups, counts
 * and the order of alternatives. Nodes are immutable and may be shared. */
#pragma once

#include "base/error.h"
#include "regex/assertion.h"
#include "regex/charmap.h"

#define REPEAT_UNBOUNDED UINT32_MAX

enum ast_kind {
    AST_SET,       /* one symbol of the charset `value` */
    AST_ASSERT,    /* the assertion `value` */
    AST_CONCAT,    /* of no children, it is ε */
    AST_ALTERNATE, /* of no children, it is ∅ */
    AST_REPEAT,
    AST_GROUP, /* captures into the slot `value` */
    AST_KEEP,  /* \K */

    /* Tests of a position that read the text around it. `value` numbers them through the whole list. */
    AST_LOOK, /* look-ahead or look-behind */
    AST_ECHO, /* the next symbol equals the one that is `min` symbols before it; made by ast_lower */

    /* Only the backtracker runs the rest. */
    AST_BACKREF,   /* the text in the slot `value` */
    AST_ATOMIC,    /* the child's first match is its only one */
    AST_CALL,      /* the group in the slot `value` as a subroutine; with 0, the whole pattern */
    AST_CONDITION, /* the children are a test, what to match if it holds, and what if it does not */
    AST_IF_SET,    /* a test: the slot `value` has captured */
    AST_IF_CALLED, /* a test: the innermost call is to the slot `value`; with 0, there is a call */
    AST_ORIGIN,    /* \G */
    AST_VERB,      /* the verb `value`; `min` numbers its name from 1, if it has one that matters */
};

enum verb { VERB_ACCEPT, VERB_COMMIT, VERB_PRUNE, VERB_SKIP, VERB_THEN, VERB_MARK };

/* What a tree holds anywhere within it. */
enum ast_feature {
    HAS_GROUP = 1,
    HAS_LOOK = 2, /* AST_LOOK or AST_ECHO */
    HAS_GROUP_IN_LOOK = 4,
    HAS_IRREGULAR = 8, /* something that only the backtracker runs */
    HAS_VERB = 16,
    HAS_REFERENCE = 32, /* a back-reference or a test of a slot, which depend on what was captured */
    HAS_THEN = 64,
};

struct ast {
    uint8_t kind;
    uint8_t features;
    bool lazy;            /* AST_REPEAT */
    bool negated, behind; /* AST_LOOK */
    bool caseless;        /* AST_BACKREF and AST_ECHO */
    bool by_name;         /* a reference that also means the later groups of the same name */
    bool one_letter;      /* AST_ALTERNATE: the composed and decomposed forms of an accented letter */
    bool nullable;        /* may match without taking a symbol */
    uint16_t depth;       /* groups and repeats, one within another */
    uint32_t value;
    uint32_t min, max; /* AST_REPEAT */
    size_t size;       /* about the NFA states it needs, stopping at SIZE_MAX */
    size_t count;
    const struct ast *const *children;
};

typedef VEC(const struct ast *) ast_vec;

/* How many symbols a match may have. SIZE_MAX stands for no bound. */
struct lengths {
    size_t least, most;
};

/* Each pattern of a list numbers its groups from 1; slots number them all, with 0 for the match. */
struct group {
    uint32_t number;
    struct slice name;
    const struct ast *body; /* of the first group with this number, which is the one that a call runs */
    bool reused;            /* a branch reset gave the number to another group too */
    uint32_t namesake;      /* the slot of the next group with the same name, or 0 */
};

/* What a list of patterns asks for, beyond the strings it matches. */
struct pattern_traits {
    bool backtracks;     /* some pattern needs the backtracker, which can give up */
    bool looks_around;   /* a match can depend on text that is neither in it nor next to it */
    bool leftmost_first; /* Perl's rule for bounds, not POSIX's */
    bool line_anchors;
    bool word_edges;
    bool newline_anchors;
    bool wildcard; /* `.` or a negated class */
    bool non_ascii;
    bool asks_for_cr, asks_for_nul, asks_for_mark, asks_for_escape;
};

/* Owns the trees of a list of patterns. Zero it, then set `charmap`. */
struct syntax {
    struct charmap charmap;
    struct arena arena;
    struct charset_pool charsets;
    VEC(struct group) groups; /* by slot, less one */
    uint32_t look_count;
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

const struct ast *ast_wrap(struct syntax *syntax, struct ast model, const struct ast *child);
const struct ast *ast_pair(struct syntax *syntax, enum ast_kind kind, const struct ast *first,
                           const struct ast *second);

/* Gives the AST_LOOK or AST_ECHO in `model` the next number. `body` is NULL for an echo. */
const struct ast *ast_look(struct syntax *syntax, struct ast model, const struct ast *body);

/* Any one symbol, a newline or a stray byte too. */
const struct ast *ast_any_symbol(struct syntax *syntax);

/* The node with `rewrite` applied to each child; itself if none changes. NULL if `rewrite` gives NULL. */
const struct ast *ast_map(struct syntax *syntax, const struct ast *node,
                          const struct ast *(*rewrite)(void *context, const struct ast *child),
                          void *context);

/* Adds a child, or its children if it is of the kind being joined. */
void ast_splice(ast_vec *children, enum ast_kind kind, const struct ast *child);

/* Joins the children with AST_CONCAT or AST_ALTERNATE, and frees the vector. */
const struct ast *ast_join(struct syntax *syntax, enum ast_kind kind, ast_vec *children);

/* The tree between two assertions, as -w and -x need. */
const struct ast *ast_between(struct syntax *syntax, assertion before, const struct ast *tree,
                              assertion after);

/* Fails if a pattern of this size would pass LIMIT_PATTERN_BYTES once compiled. */
bool ast_check_size(size_t size, struct error *error);

static inline const struct group *syntax_group(const struct syntax *syntax, uint32_t slot)
{
    return &syntax->groups.items[slot - 1];
}

/* The one group whose text a back-reference repeats, or that a call runs. NULL if there is no such one: the
 * call is to the whole pattern, or several groups share the back-reference's number or name. */
static inline const struct group *ast_referenced_group(const struct syntax *syntax, const struct ast *node)
{
    if (node->value == 0)
        return NULL;
    const struct group *group = syntax_group(syntax, node->value);
    return node->kind == AST_BACKREF && (group->reused || (node->by_name && group->namesake)) ? NULL : group;
}

static inline bool ast_is_empty(const struct ast *node)
{
    return node->kind == AST_CONCAT && node->count == 0;
}
