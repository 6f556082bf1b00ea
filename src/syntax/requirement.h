/* Strings that a line must contain for a pattern to match in it, as a tree of "and" and "or". With that, an
 * index can rule out text without reading it. It is derived as in Cox, "Regular Expression Matching with a
 * Trigram Index". */
#pragma once

#include "syntax/ast.h"

/* A NULL requirement is met by every line. */
struct requirement {
    enum requirement_kind {
        REQUIRE_STRING, /* a lower-case ASCII letter in the string also stands for its capital */
        REQUIRE_ALL,
        REQUIRE_ANY,         /* with no operands, it is never met */
        REQUIRE_RARE_LETTER, /* one of RARE_LETTERS */
    } kind;
    struct slice text;
    size_t count;
    const struct requirement *const *operands;
};

typedef VEC(const struct requirement *) requirement_vec;

/* The letters outside ASCII that match one inside it when case is ignored: İ, ı, ſ and the Kelvin sign. */
#define RARE_LETTERS 0x130, 0x131, 0x17f, 0x212a

/* All of these functions allocate their results in the arena. This one copies the text. */
const struct requirement *requirement_string(struct arena *arena, struct slice text);

/* Joins the operands with REQUIRE_ALL or REQUIRE_ANY, and frees the vector. */
const struct requirement *requirement_join(struct arena *arena, enum requirement_kind kind,
                                           requirement_vec *operands);

const struct requirement *requirement_or_rare_letter(struct arena *arena,
                                                     const struct requirement *requirement);

/* What a cover (see cover.h) requires. Its matches must lie within one line. */
const struct requirement *requirement_of(struct arena *arena, const struct syntax *syntax,
                                         const struct ast *cover);

/* Appends the requirement in words, cut short if it is long. */
void requirement_print(byte_vec *out, const struct requirement *requirement);
