/* What a whole list of patterns requires of a line. */
#include "match/compiled.h"

/* Asking an index about more strings than this would take longer than the search. */
enum { MOST_REQUIRED_STRINGS = 20000 };

/* The set stores one case of each letter, and outside ASCII the other cases are not known here. So only the
 * ASCII stretches of the string are required. */
static const struct requirement *require_caseless(struct arena *arena, struct slice string)
{
    requirement_vec all = {0};
    byte_vec piece = {0};
    for (size_t i = 0; i <= string.size; i++) {
        uint8_t byte = i < string.size ? string.bytes[i] : UINT8_MAX;
        if (byte < 0x80) {
            vec_push(&piece, byte - (unsigned)'A' < 26 ? byte | 0x20 : byte);
        } else {
            vec_push(&all, requirement_string(arena, bytes_slice(&piece)));
            piece.count = 0;
        }
    }
    vec_free(&piece);
    return requirement_join(arena, REQUIRE_ALL, &all);
}

static const struct requirement *require_strings(struct arena *arena, const struct literal_set *set)
{
    requirement_vec any = {0};
    if (set->strings.keys.count > MOST_REQUIRED_STRINGS || (set->caseless && set->charmap.from_libc))
        return NULL;
    for (size_t i = 0; i < set->strings.keys.count; i++)
        vec_push(&any,
                 (set->caseless ? require_caseless : requirement_string)(arena, set->strings.keys.items[i]));
    const struct requirement *required = requirement_join(arena, REQUIRE_ANY, &any);
    return set->caseless && set->charmap.utf8 ? requirement_or_rare_letter(arena, required) : required;
}

const struct requirement *matcher_requirement(const struct matcher *matcher, struct arena *arena)
{
    const struct syntax *syntax = &matcher->basis.syntax;
    requirement_vec any = {0};
    if (matcher->crossing.crosses)
        return requirement_of(arena, syntax, matcher->gates.items[GATE_OF_FIRST_LINES].part.cover);
    for (const struct part *part = matcher->parts.items; part < matcher->parts.items + matcher->parts.count;
         part++)
        vec_push(&any, part->literals
                           ? require_strings(arena, part->literals)
                           : requirement_of(arena, syntax,
                                            part->kind == PART_FUZZY ? part->regular_cover : part->cover));
    return requirement_join(arena, REQUIRE_ANY, &any);
}
