/* Strings that a line must have if a pattern is to match in it, as a tree of "and" and "or". An index can
 * then rule out text that it has not read. It is derived as in Cox, "Regular Expression Matching with a
 * Trigram Index". */
#pragma once

#include "syntax/ast.h"

/* NULL requires nothing. */
struct requirement {
    enum requirement_kind {
        REQUIRE_STRING, /* a small ASCII letter in it stands for its capital too */
        REQUIRE_ALL,
        REQUIRE_ANY,         /* of no parts, it is never met */
        REQUIRE_RARE_LETTER, /* one of RARE_LETTERS */
    } kind;
    struct slice text;
    size_t count;
    const struct requirement *const *parts;
};

typedef VEC(const struct requirement *) requirement_vec;

/* The letters outside ASCII that match one inside it when case is ignored: İ, ı, ſ and the Kelvin sign. */
#define RARE_LETTERS 0x130, 0x131, 0x17f, 0x212a

/* All the results live in the arena. This one copies the text. */
const struct requirement *requirement_string(struct arena *arena, struct slice text);

/* Frees the vector. */
const struct requirement *requirement_join(struct arena *arena, enum requirement_kind kind,
                                           requirement_vec *parts);

const struct requirement *requirement_or_rare_letter(struct arena *arena,
                                                     const struct requirement *requirement);

/* For a cover (see cover.h) whose matches lie in one line. */
const struct requirement *requirement_of(struct arena *arena, const struct syntax *syntax,
                                         const struct ast *cover);

/* Appends it in words, cut short if it is long. */
void requirement_print(byte_vec *out, const struct requirement *requirement);
