/* What the rest of the program may ask about a compiled list. */
#include "match/compiled.h"

const struct pattern_traits *matcher_traits(const struct matcher *matcher)
{
    return &matcher->basis.syntax.traits;
}

const struct crossing_traits *matcher_crossing(const struct matcher *matcher)
{
    return &matcher->crossing;
}

const struct group *matcher_groups(const struct matcher *matcher, size_t *count)
{
    *count = matcher->basis.syntax.groups.count;
    return matcher->basis.syntax.groups.items;
}

bool matcher_is_empty(const struct matcher *matcher)
{
    return matcher->is_empty;
}

static bool may_read(const struct matcher *matcher, uint32_t symbol)
{
    const struct charset_pool *charsets = &matcher->basis.syntax.charsets;
    for (size_t i = 0; i < charsets->sets.count; i++)
        if (charset_has(&charsets->sets.items[i], symbol))
            return true;
    return false;
}

static bool is_in_a_string(const struct matcher *matcher, uint8_t byte)
{
    const struct literal_set *strings = matcher->parts.items[0].literals;
    return strings && byteset_has(&strings->bytes.members, byte);
}

bool matcher_can_split_at(const struct matcher *matcher, uint8_t byte)
{
    const struct pattern_traits *traits = &matcher->basis.syntax.traits;
    return !traits->line_anchors && !traits->backtracks && !may_read(matcher, byte) &&
           !is_in_a_string(matcher, byte);
}

bool matcher_may_read_bom(const struct matcher *matcher)
{
    bool utf8 = matcher->basis.syntax.charmap.utf8;
    for (const char *byte = BYTE_ORDER_MARK; *byte; byte++)
        if ((!utf8 && may_read(matcher, (uint8_t)*byte)) || is_in_a_string(matcher, (uint8_t)*byte))
            return true;
    return utf8 && may_read(matcher, BOM_CHARACTER);
}
