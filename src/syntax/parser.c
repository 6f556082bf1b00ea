/* Reading a pattern's text, reporting its faults, and the nodes for single characters. */
#include "syntax/parser.h"

#include "base/ascii.h"
#include "base/limits.h"

bool parser_sees(const struct parser *parser, const char *text)
{
    size_t i = 0;
    while (text[i] && parser_peek(parser, i) == (uint8_t)text[i])
        i++;
    return !text[i];
}

bool parser_takes(struct parser *parser, const char *text)
{
    if (!parser_sees(parser, text))
        return false;
    parser->at += strlen(text);
    return true;
}

uint32_t parser_take_symbol(struct parser *parser)
{
    uint32_t symbol = PARSER_END;
    if (parser->at < parser->text.size)
        parser->at += symbol_at(parser->charmap.utf8, parser->text.bytes + parser->at,
                                parser->text.size - parser->at, &symbol);
    return symbol;
}

bool parser_take_number(struct parser *parser, unsigned base, size_t most, uint32_t *value)
{
    size_t count = 0;
    uint64_t total = 0;
    for (; count < most && ascii_digit_value(parser_peek(parser, 0)) < base; count++, parser->at++)
        total = size_within(total * base + ascii_digit_value(parser_peek(parser, 0)), 1000000000);
    *value = (uint32_t)total;
    return count > 0;
}

const struct ast *parser_fail(struct parser *parser, size_t offset, const char *words, const char *perl_words)
{
    error_format(&parser->error->error, "%s",
                 perl_words && parser_is(parser, DIALECT_PERL) ? perl_words : words);
    parser->error->offset = offset;
    return NULL;
}

const struct ast *parser_refuse(struct parser *parser, size_t offset, const char *construct)
{
    error_format(&parser->error->error, "not supported: %s", construct);
    parser->error->offset = offset;
    return NULL;
}

void parser_warn(const struct parser *parser, const char *message)
{
    if (parser->options->warn && !parser->has_bare_class)
        parser->options->warn(parser->options->context, message);
}

static const struct ast *fail_nesting(struct parser *parser, size_t offset)
{
    error_format(&parser->error->error, "pattern nested too deeply: the limit is %d groups or repeats",
                 LIMIT_NESTING);
    parser->error->offset = offset;
    return NULL;
}

const struct ast *parser_check_limits(struct parser *parser, const struct ast *node, size_t offset)
{
    /* One more than the groups, for the repeat on an atom inside the innermost. */
    if (node && node->depth > LIMIT_NESTING + 1)
        return fail_nesting(parser, offset);
    return node && ast_check_size(node->size, &parser->error->error) ? node : NULL;
}

bool parser_descend(struct parser *parser, size_t offset)
{
    return ++parser->depth <= LIMIT_NESTING || fail_nesting(parser, offset);
}

static const struct ast *single_symbol(struct parser *parser, uint32_t symbol)
{
    const struct ast *made = NULL;
    const struct ast **node =
        symbol < 128 ? &parser->syntax->ascii_nodes[parser->flags.caseless][symbol] : &made;
    if (!*node) {
        range_vec ranges = {0};
        ranges_add(&ranges, symbol, symbol);
        if (parser->flags.caseless)
            charmap_add_other_cases(parser->charmap, &ranges);
        *node = ast_set(parser->syntax, &ranges);
    }
    return *node;
}

static bool has_accent_forms(const struct parser *parser)
{
    return parser->options->policies.accent_forms && parser->charmap.utf8;
}

void parser_note_named(const struct parser *parser, uint32_t symbol)
{
    if (parser->options->named_symbols)
        vec_push(parser->options->named_symbols, (struct symbol_range){symbol, symbol});
}

const struct ast *parser_symbol(struct parser *parser, uint32_t symbol)
{
    parser_note_named(parser, symbol);
    traits_note_symbol(&parser->syntax->traits, symbol);
    const struct ast *forms[2] = {single_symbol(parser, symbol)};
    uint32_t base;
    uint32_t mark;
    if (symbol < 0x80 || !has_accent_forms(parser) || !unicode_decompose(symbol, &base, &mark))
        return forms[0];
    const struct ast *letter = parser_symbol(parser, base);
    forms[1] = ast_pair(parser->syntax, AST_CONCAT, letter, single_symbol(parser, mark));
    return ast_make(parser->syntax, (struct ast){.kind = AST_ALTERNATE, .one_letter = true}, forms, 2);
}

const struct ast *parser_literal(struct parser *parser)
{
    uint32_t symbol = parser_take_symbol(parser);
    while (has_accent_forms(parser) && parser->at < parser->text.size && parser_peek(parser, 0) >= 0x80) {
        size_t before = parser->at;
        uint32_t composed = unicode_compose(symbol, parser_take_symbol(parser));
        if (!composed) {
            parser->at = before;
            break;
        }
        symbol = composed;
    }
    return parser_symbol(parser, symbol);
}

void parser_negate(struct parser *parser, range_vec *ranges)
{
    parser->syntax->traits.wildcard = true;
    ranges_negate(ranges, charmap_last_symbol(parser->charmap, !parser->options->policies.ignores_strays));
}

const struct ast *parser_any_but_newline(struct parser *parser)
{
    range_vec ranges = {0};
    ranges_add(&ranges, '\n', '\n');
    parser_negate(parser, &ranges);
    return ast_set(parser->syntax, &ranges);
}

void syntax_error_point(byte_vec *out, struct slice pattern, size_t offset)
{
    enum { REACH = 60 };
    size_t start = offset > REACH ? utf8_symbol_start(pattern, offset - REACH) : 0;
    size_t end = utf8_symbol_start(pattern, size_min(offset + REACH, pattern.size));
    bytes_append_string(out, start ? "\n  …" : "\n   ");
    for (size_t i = start; i < end; i++)
        vec_push(out, pattern.bytes[i] < ' ' ? ' ' : pattern.bytes[i]);
    bytes_append_string(out, end < pattern.size ? "…\n   " : "\n   ");
    bytes_append_repeated(out, ' ',
                          symbol_count(true, (struct slice){pattern.bytes + start, offset - start}));
    vec_push(out, '^');
}
