/* The numbers and names of groups, and resolving the back-references, calls and tests that refer to them. */
#include "base/ascii.h"
#include "syntax/measure.h"
#include "syntax/parser.h"

static struct group *group_numbered(const struct parser *parser, size_t number)
{
    return &parser->syntax->groups.items[parser->first_slot + number - 1];
}

static size_t group_count(const struct parser *parser)
{
    return parser->syntax->groups.count - parser->first_slot;
}

/* The number of the group that was first given this name, or 0. */
static uint32_t find_group(const struct parser *parser, struct slice name)
{
    uint32_t index = intern_find(&parser->group_names, name.bytes, name.size);
    return index == INTERN_ABSENT ? 0 : parser->named_groups.items[index];
}

static bool name_group(struct parser *parser, size_t offset, struct group *group, struct slice name)
{
    if (group->name.size)
        return slice_equals(group->name, name) ||
               parser_fail(parser, offset,
                           "different names for subpatterns of the same number are not allowed", NULL);
    uint32_t first = find_group(parser, name);
    if (first && !parser->flags.duplicate_names)
        return parser_fail(parser, offset, "two named subpatterns have the same name",
                           "two named subpatterns have the same name (PCRE2_DUPNAMES not set)");
    group->name = (struct slice){arena_copy(&parser->syntax->arena, name.bytes, name.size), name.size};
    if (!first) {
        intern_add(&parser->group_names, name.bytes, name.size);
        vec_push(&parser->named_groups, group->number);
        return true;
    }
    struct group *last = group_numbered(parser, first);
    while (last->next_of_same_name)
        last = &parser->syntax->groups.items[last->next_of_same_name - 1];
    last->next_of_same_name = (uint32_t)parser->first_slot + group->number;
    return true;
}

uint32_t parser_open_group(struct parser *parser, size_t offset, struct slice name)
{
    uint32_t number = ++parser->last_group;
    if (number > group_count(parser))
        vec_push(&parser->syntax->groups, (struct group){.number = number, .name = slice_of("")});
    else
        group_numbered(parser, number)->reused = true;
    if (name.size && !name_group(parser, offset, group_numbered(parser, number), name))
        return 0;
    return (uint32_t)parser->first_slot + number;
}

static bool takes_name_letter(struct parser *parser)
{
    size_t start = parser->at;
    uint32_t symbol = parser_take_symbol(parser);
    bool is_letter = ascii_is_word(symbol);
    if (symbol >= 0x80 && parser->charmap.utf8 && parser_is(parser, DIALECT_PERL)) {
        range_vec letters = {0};
        unicode_add_property(&letters, slice_of("L"), false);
        unicode_add_property(&letters, slice_of("Nd"), false);
        ranges_normalize(&letters);
        is_letter = ranges_contain(letters.items, letters.count, symbol);
        vec_free(&letters);
    }
    if (!is_letter)
        parser->at = start;
    return is_letter;
}

bool parse_group_name(struct parser *parser, uint32_t closer, struct slice *name)
{
    size_t start = parser->at;
    while (takes_name_letter(parser))
        continue;
    *name = (struct slice){parser->text.bytes + start, parser->at - start};
    if (name->size == 0)
        return parser_fail(parser, start, "subpattern name expected", NULL);
    if (ascii_is_digit(name->bytes[0]))
        return parser_fail(parser, start, "subpattern name must start with a non-digit", NULL);
    if (parser_peek(parser, 0) != closer)
        return parser_fail(parser, parser->at, "syntax error in subpattern name (missing terminator?)", NULL);
    parser->at++;
    return true;
}

bool parse_group_number(struct parser *parser, uint32_t *number)
{
    uint32_t sign = ascii_among(parser_peek(parser, 0), "+-") ? parser_peek(parser, 0) : 0;
    if (!ascii_is_digit(parser_peek(parser, sign != 0)))
        return false;
    parser->at += sign != 0;
    parser_take_number(parser, 10, SIZE_MAX, number);
    if (sign && (*number == 0 || (sign == '-' && *number > parser->last_group)))
        *number = UINT32_MAX;
    else if (sign)
        *number = sign == '+' ? parser->last_group + *number : parser->last_group + 1 - *number;
    return true;
}

const struct ast *parser_reference(struct parser *parser, size_t offset, enum ast_kind kind, uint32_t number,
                                   struct slice name)
{
    struct ast model = {
        .kind = (uint8_t)kind, .value = number, .caseless = parser->flags.caseless, .by_name = name.size > 0};
    struct ast *node = ast_make(parser->syntax, model, NULL, 0);
    vec_push(&parser->references, (struct unresolved){node, name, offset});
    return node;
}

const struct ast *parse_reference(struct parser *parser, size_t start, enum ast_kind kind, uint32_t closer)
{
    uint32_t number = 0;
    struct slice name = slice_of("");
    if (!parse_group_number(parser, &number))
        return parse_group_name(parser, closer, &name) ? parser_reference(parser, start, kind, 0, name)
                                                       : NULL;
    if (parser_take_symbol(parser) != closer)
        return parser_fail(parser, start,
                           closer == ')'
                               ? "missing closing parenthesis"
                               : "\\g is not followed by a braced, angle-bracketed, or quoted name/number "
                                 "or by a plain number",
                           NULL);
    return parser_reference(parser, start, kind, number, name);
}

/* If no group is named R or R1, (?(R)…) and (?(R1)…) ask about calls. */
static bool read_as_test_of_call(struct unresolved *reference)
{
    uint64_t number = 0;
    for (size_t i = 1; i < reference->name.size; i++) {
        if (!ascii_is_digit(reference->name.bytes[i]))
            return false;
        number = size_within(10 * number + ascii_digit_value(reference->name.bytes[i]), UINT32_MAX);
    }
    if (!reference->may_ask_for_call || reference->name.bytes[0] != 'R')
        return false;
    reference->node->kind = AST_IF_CALLED;
    reference->node->by_name = false;
    reference->node->value = (uint32_t)number;
    return true;
}

static bool resolve_reference(struct parser *parser, struct unresolved *reference)
{
    struct ast *node = reference->node;
    if (node->by_name && !(node->value = find_group(parser, reference->name)) &&
        !read_as_test_of_call(reference))
        node->value = UINT32_MAX;
    bool takes_zero = node->kind == AST_CALL || node->kind == AST_IF_CALLED;
    if (node->value > group_count(parser) || (node->value == 0 && !takes_zero))
        return parser_fail(parser, reference->offset, "reference to non-existent subpattern", NULL);
    node->value += node->value ? (uint32_t)parser->first_slot : 0;
    return true;
}

static size_t count_groups_of_its_name(const struct syntax *syntax, const struct ast *node)
{
    size_t count = 1;
    for (uint32_t slot = node->value;
         node->by_name && (slot = syntax_group(syntax, slot)->next_of_same_name);)
        count++;
    return count;
}

/* Each group that is called is compiled once more, as a subroutine, and a reference by name is compiled once
 * for each group of that name. */
static bool check_compiled_size(struct parser *parser, const struct ast *tree)
{
    bool *called = memory_zeroed(group_count(parser), sizeof *called);
    size_t size = tree->size;
    size_t copies = 1;
    for (size_t i = 0; i < parser->references.count; i++) {
        const struct ast *node = parser->references.items[i].node;
        if (node->kind != AST_CALL)
            copies = size_max(copies, count_groups_of_its_name(parser->syntax, node));
        if (node->kind != AST_CALL || node->value == 0 || called[node->value - parser->first_slot - 1])
            continue;
        called[node->value - parser->first_slot - 1] = true;
        size = size_add(size, syntax_group(parser->syntax, node->value)->body->size);
    }
    free(called);
    return ast_check_size(size_multiply(size, copies), &parser->error->error);
}

/* Whether a look-behind's body has a fixed length. Its top-level alternatives may each have a different
 * one. */
static bool has_fixed_lengths(const struct syntax *syntax, const struct ast *body)
{
    if (body->kind != AST_ALTERNATE)
        return lengths_are_fixed(ast_lengths(syntax, body, true));
    for (size_t i = 0; i < body->count; i++)
        if (!has_fixed_lengths(syntax, body->children[i]))
            return false;
    return true;
}

bool parser_resolve(struct parser *parser, const struct ast *tree)
{
    for (size_t i = 0; i < parser->references.count; i++)
        if (!resolve_reference(parser, &parser->references.items[i]))
            return false;
    for (size_t i = 0; i < parser->look_behinds.count; i++)
        if (!has_fixed_lengths(parser->syntax, parser->look_behinds.items[i].body))
            return parser_fail(parser, parser->look_behinds.items[i].offset,
                               "lookbehind assertion is not fixed length", NULL);
    return parser->references.count == 0 || check_compiled_size(parser, tree);
}
