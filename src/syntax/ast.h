/* The one syntax tree that every dialect is parsed into. Unlike the core expression (regex/regex.h), it keeps
 * groups, counts and the order of alternatives. Nodes are immutable and may be shared. */
#pragma once

#include "base/error.h"
#include "regex/assertion.h"
#include "regex/charmap.h"

#define REPEAT_UNBOUNDED UINT32_MAX

enum ast_kind {
    AST_SET,       /* one symbol of the charset `value` */
    AST_ASSERT,    /* the assertion `value` */
    AST_CONCAT,    /* with no children, it is ε */
    AST_ALTERNATE, /* with no children, it is ∅ */
    AST_REPEAT,
    AST_GROUP, /* captures into the slot `value` */
    AST_KEEP,  /* \K */

    /* Tests of a position that read the text around it. `value` is the test's number, which is unique in the
     * whole list of patterns. */
    AST_LOOK,        /* look-ahead or look-behind */
    AST_SAME_SYMBOL, /* the next symbol equals the one `min` symbols before it; made by ast_lower */

    /* Only the backtracker can run the kinds from here on. */
    AST_BACKREF,   /* the text in the slot `value` */
    AST_ATOMIC,    /* the child's first match is its only one */
    AST_CALL,      /* the group in the slot `value` as a subroutine; with 0, the whole pattern */
    AST_CONDITION, /* the children are a test, what to match if it holds, and what if it does not */
    AST_IF_SET,    /* a test: the slot `value` has captured */
    AST_IF_CALLED, /* a test: the innermost call is to the slot `value`; with 0, any call is in progress */
    AST_ORIGIN,    /* \G */
    AST_VERB,      /* the verb `value`; `min` numbers its name from 1, if it has one that matters */
};

enum verb { VERB_ACCEPT, VERB_COMMIT, VERB_PRUNE, VERB_SKIP, VERB_THEN, VERB_MARK };

/* Bits that say what a tree has anywhere within it. */
enum ast_feature {
    HAS_GROUP = 1,
    HAS_LOOK = 2, /* AST_LOOK or AST_SAME_SYMBOL */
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
    bool caseless;        /* AST_BACKREF and AST_SAME_SYMBOL */
    bool by_name;         /* a reference by name, which also means the later groups of that name */
    bool one_letter;      /* AST_ALTERNATE: the composed and decomposed forms of an accented letter */
    bool nullable;        /* may match without taking a symbol */
    uint16_t depth;       /* how deeply repeats are nested in it */
    uint32_t value;
    uint32_t min, max; /* AST_REPEAT */
    size_t size;       /* about how many NFA states it needs, saturating at SIZE_MAX */
    size_t count;
    const struct ast *const *children;
};

typedef VEC(const struct ast *) ast_vec;

/* How many symbols a match may have. SIZE_MAX stands for no bound. */
struct lengths {
    size_t least, most;
};

/* A capturing group. Each pattern of a list numbers its own groups from 1. A "slot" numbers the groups of the
 * whole list, with 0 for the match itself. */
struct group {
    uint32_t number;
    struct slice name;
    const struct ast *body;     /* what the first group with this number matches; a call runs that one */
    bool reused;                /* a branch reset gave the number to another group too */
    uint32_t next_of_same_name; /* the slot of the next group with the same name, or 0 */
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
    bool asks_for_cr, asks_for_nul, asks_for_bom, asks_for_escape;
};

/* Owns the trees of a list of patterns. Zero it, then set `charmap`. */
struct syntax {
    struct charmap charmap;
    struct arena arena;
    struct charset_pool charsets;
    VEC(struct group) groups; /* the group of slot n is at n - 1 */
    uint32_t look_count;
    struct pattern_traits traits;
    const struct ast *ascii_nodes[2][128]; /* a cache of the nodes for single characters, by caselessness */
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

/* Makes the AST_LOOK or AST_SAME_SYMBOL in `model`, with the next unused number. `body` is NULL for the
 * latter. */
const struct ast *ast_look(struct syntax *syntax, struct ast model, const struct ast *body);

/* A set of every symbol, including the newline and stray bytes. */
const struct ast *ast_any_symbol(struct syntax *syntax);

/* The node with `rewrite` applied to each child, or the node itself if no child changes. NULL if `rewrite`
 * gives NULL. */
const struct ast *ast_map(struct syntax *syntax, const struct ast *node,
                          const struct ast *(*rewrite)(void *context, const struct ast *child),
                          void *context);

/* Appends a child. If the child is itself of the kind being joined, appends its children instead. */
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

/* The group whose text a back-reference repeats, or that a call runs. NULL if there is not exactly one: the
 * call is to the whole pattern, or several groups share the back-reference's number or name. */
static inline const struct group *ast_referenced_group(const struct syntax *syntax, const struct ast *node)
{
    if (node->value == 0)
        return NULL;
    const struct group *group = syntax_group(syntax, node->value);
    return node->kind == AST_BACKREF && (group->reused || (node->by_name && group->next_of_same_name))
               ? NULL
               : group;
}

static inline bool ast_is_empty(const struct ast *node)
{
    return node->kind == AST_CONCAT && node->count == 0;
}
