/* Groups of every kind, the flags that they set, and Perl's references to them. */
#include "base/ascii.h"
#include "syntax/parser.h"

static const struct ast *parse_body(struct parser *parser, size_t open, struct parser_flags inner)
{
    if (!parser_descend(parser, open))
        return NULL;
    struct parser_flags outer = parser->flags;
    parser->flags = inner;
    const struct ast *body = parse_alternatives(parser);
    parser->flags = outer;
    parser->depth--;
    if (body && !parser_takes(parser, parser_is(parser, DIALECT_BASIC) ? "\\)" : ")"))
        return parser_fail(parser, open, "Unmatched ( or \\(", "missing closing parenthesis");
    return parser_check_limits(parser, body, open);
}

/* The number of this pattern's group of that name, or 0. */
static uint32_t find_group(const struct parser *parser, struct slice name)
{
    for (size_t i = parser->first_slot; i < parser->syntax->groups.count; i++)
        if (slice_equals(parser->syntax->groups.items[i].name, name))
            return parser->syntax->groups.items[i].number;
    return 0;
}

static const struct ast *parse_capture(struct parser *parser, size_t open, struct slice name)
{
    struct syntax *syntax = parser->syntax;
    if (name.size && find_group(parser, name))
        return parser_fail(parser, open, "two named subpatterns have the same name", NULL);
    uint32_t slot = (uint32_t)syntax->groups.count + 1;
    uint32_t number = slot - (uint32_t)parser->first_slot;
    name.bytes = arena_copy(&syntax->arena, name.bytes, name.size);
    vec_push(&syntax->groups, (struct group){number, name});
    const struct ast *body = parse_body(parser, open, parser->flags);
    if (number <= 9)
        parser->closed_groups |= 1U << number;
    return body ? ast_make(syntax, (struct ast){.kind = AST_GROUP, .value = slot}, &body, 1) : NULL;
}

bool parse_group_name(struct parser *parser, uint32_t closer, struct slice *name)
{
    size_t start = parser->at;
    while (ascii_is_word(parser_peek(parser, 0)))
        parser->at++;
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

static bool can_look_behind(const struct ast *body)
{
    if (body->kind != AST_ALTERNATE)
        return ast_fixed_length(body) != SIZE_MAX;
    for (size_t i = 0; i < body->count; i++)
        if (!can_look_behind(body->children[i]))
            return false;
    return true;
}

/* A look-around or an atomic group. */
static const struct ast *parse_irregular(struct parser *parser, size_t open, const struct ast *model)
{
    if (!parser_is(parser, DIALECT_PERL))
        return parser_fail(parser, open, "look-around and atomic groups need -P", NULL);
    parser->syntax->traits.irregular = true;
    parser->looking += model->kind == AST_LOOK;
    const struct ast *body = parse_body(parser, open, parser->flags);
    parser->looking -= model->kind == AST_LOOK;
    if (body && model->behind && !can_look_behind(body))
        return parser_fail(parser, open, "lookbehind assertion is not fixed length", NULL);
    return body ? ast_make(parser->syntax, *model, &body, 1) : NULL;
}

static bool *flag_named(const struct parser *parser, struct parser_flags *flags, uint32_t letter)
{
    if (letter != 'i' && !parser_is(parser, DIALECT_PERL))
        return NULL;
    return letter == 'i'   ? &flags->caseless
           : letter == 'x' ? &flags->extended
           : letter == 's' ? &flags->dot_all
           : letter == 'm' ? &flags->multiline
           : letter == 'n' ? &flags->no_capture
           : letter == 'U' ? &flags->ungreedy
                           : NULL;
}

/* (?i) and (?i:R), of which (?:R) is the case with no flag. */
static const struct ast *parse_flags(struct parser *parser, size_t open, bool *repeatable)
{
    struct parser_flags flags = parser->flags;
    if (parser_takes(parser, "^"))
        flags = (struct parser_flags){.ungreedy = flags.ungreedy};
    for (bool on = true;; parser->at++) {
        bool *flag = flag_named(parser, &flags, parser_peek(parser, 0));
        if (flag)
            *flag = on;
        else if (on && parser_sees(parser, "-"))
            on = false;
        else
            break;
    }
    if (parser_takes(parser, ":"))
        return parse_body(parser, open, flags);
    if (parser_peek(parser, 0) == PARSER_END)
        return parser_fail(parser, open, "Unmatched ( or \\(", "missing closing parenthesis");
    if (!parser_takes(parser, ")"))
        return parser_fail(parser, parser->at, "unrecognized character after (? or (?-", NULL);
    parser->flags = flags;
    *repeatable = false;
    return ast_empty(parser->syntax);
}

static const char *lacking_construct(const struct parser *parser)
{
    bool signed_number = ascii_among(parser_peek(parser, 0), "+-") && ascii_is_digit(parser_peek(parser, 1));
    if (signed_number || ascii_among(parser_peek(parser, 0), "R&0123456789") || parser_sees(parser, "P>"))
        return "recursion and subroutine calls";
    return parser_sees(parser, "(")   ? "conditional groups"
           : parser_sees(parser, "|") ? "branch reset groups"
           : parser_sees(parser, "C") ? "callouts"
           : parser_sees(parser, "J") ? "duplicate group names"
                                      : NULL;
}

static const struct ast *parse_extension(struct parser *parser, size_t open, bool *repeatable)
{
    static const struct {
        char opener[3];
        struct ast model;
    } irregular[] = {
        {"=", {.kind = AST_LOOK}},
        {"!", {.kind = AST_LOOK, .negated = true}},
        {"<=", {.kind = AST_LOOK, .behind = true}},
        {"<!", {.kind = AST_LOOK, .behind = true, .negated = true}},
        {">", {.kind = AST_ATOMIC}},
    };
    for (size_t i = 0; i < COUNT_OF(irregular); i++)
        if (parser_takes(parser, irregular[i].opener))
            return parse_irregular(parser, open, &irregular[i].model);

    struct slice name;
    if (parser_takes(parser, "<") || parser_takes(parser, "P<") || parser_takes(parser, "'")) {
        uint32_t closer = parser->text.bytes[parser->at - 1] == '<' ? '>' : '\'';
        return parse_group_name(parser, closer, &name) ? parse_capture(parser, open, name) : NULL;
    }
    if (parser_is(parser, DIALECT_PERL) && parser_takes(parser, "P="))
        return parse_group_name(parser, ')', &name) ? parser_perl_reference(parser, open, 0, name) : NULL;
    const char *lacking = lacking_construct(parser);
    return lacking ? parser_refuse(parser, open, lacking) : parse_flags(parser, open, repeatable);
}

const struct ast *parse_group(struct parser *parser, size_t open, bool *repeatable)
{
    bool perl = parser_is(parser, DIALECT_PERL);
    if ((perl || parser_is(parser, DIALECT_NATIVE)) && parser_takes(parser, "?"))
        return parse_extension(parser, open, repeatable);
    if (perl && parser_sees(parser, "*") &&
        (ascii_is_letter(parser_peek(parser, 1)) || parser_sees(parser, "*:")))
        return parser_refuse(parser, open, "backtracking control verbs such as (*SKIP)");
    if (parser->flags.no_capture)
        return parse_body(parser, open, parser->flags);
    return parse_capture(parser, open, slice_of(""));
}

const struct ast *parser_perl_reference(struct parser *parser, size_t offset, uint32_t number,
                                        struct slice name)
{
    struct ast model = {.kind = AST_BACKREF, .value = number, .caseless = parser->flags.caseless};
    struct ast *node = ast_make(parser->syntax, model, NULL, 0);
    parser->syntax->traits.irregular = true;
    vec_push(&parser->references, (struct forward_reference){node, name, offset});
    return node;
}

bool parser_resolve_references(struct parser *parser)
{
    for (size_t i = 0; i < parser->references.count; i++) {
        struct forward_reference reference = parser->references.items[i];
        uint32_t number = reference.name.size ? find_group(parser, reference.name) : reference.node->value;
        if (number == 0 || number > parser->syntax->groups.count - parser->first_slot)
            return parser_fail(parser, reference.offset, "reference to non-existent subpattern", NULL);
        reference.node->value = number + (uint32_t)parser->first_slot;
    }
    return true;
}
