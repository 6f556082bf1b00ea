/* What follows an opening parenthesis: groups of every kind, and the flags that they set. */
#include "base/ascii.h"
#include "syntax/parser.h"

static const struct ast *fail_unclosed(struct parser *parser, size_t open)
{
    return parser_fail(parser, open, "Unmatched ( or \\(", "missing closing parenthesis");
}

bool parse_group_branches(struct parser *parser, size_t open, bool resets_groups, ast_vec *branches)
{
    struct parser_flags outer = parser->flags;
    if (!parser_descend(parser, open) || !parse_branches(parser, resets_groups, branches))
        return false;
    parser->flags = outer;
    parser->depth--;
    if (parser_takes(parser, parser_is(parser, DIALECT_BASIC) ? "\\)" : ")"))
        return true;
    vec_free(branches);
    return fail_unclosed(parser, open);
}

static const struct ast *parse_body(struct parser *parser, size_t open, bool resets_groups)
{
    ast_vec branches = {0};
    if (!parse_group_branches(parser, open, resets_groups, &branches))
        return NULL;
    return parser_check_limits(parser, ast_join(parser->syntax, AST_ALTERNATE, &branches), open);
}

static const struct ast *parse_capture(struct parser *parser, size_t open, struct slice name)
{
    uint32_t slot = parser_open_group(parser, open, name);
    const struct ast *body = slot ? parse_body(parser, open, false) : NULL;
    if (!body)
        return NULL;
    struct group *group = &parser->syntax->groups.items[slot - 1];
    if (!group->body)
        group->body = body;
    if (group->number <= 9)
        parser->closed_groups |= 1U << group->number;
    return ast_wrap(parser->syntax, (struct ast){.kind = AST_GROUP, .value = slot}, body);
}

const struct ast *parse_enclosure(struct parser *parser, size_t open, const struct ast *model)
{
    if (!parser_is(parser, DIALECT_PERL))
        return parser_fail(parser, open, "look-around and atomic groups need -P", NULL);
    parser->looking += model->kind == AST_LOOK;
    const struct ast *body = parse_body(parser, open, false);
    parser->looking -= model->kind == AST_LOOK;
    if (!body)
        return NULL;
    if (model->behind)
        vec_push(&parser->look_behinds, (struct look_behind){body, open});
    return model->kind == AST_LOOK ? ast_look(parser->syntax, *model, body)
                                   : ast_wrap(parser->syntax, *model, body);
}

static bool *flag_named(const struct parser *parser, struct parser_flags *flags, uint32_t letter)
{
    if (letter != 'i' && !parser_is(parser, DIALECT_PERL) &&
        !(parser->options->multiline && ascii_among(letter, "sm")))
        return NULL;
    return letter == 'i'   ? &flags->caseless
           : letter == 'x' ? &flags->extended
           : letter == 's' ? &flags->dot_all
           : letter == 'm' ? &flags->multiline
           : letter == 'n' ? &flags->no_capture
           : letter == 'J' ? &flags->duplicate_names
           : letter == 'U' ? &flags->ungreedy
                           : NULL;
}

static struct parser_flags read_flags(struct parser *parser)
{
    struct parser_flags flags = parser->flags;
    bool resets = parser_takes(parser, "^");
    if (resets)
        flags = (struct parser_flags){.duplicate_names = flags.duplicate_names, .ungreedy = flags.ungreedy};
    bool doubled_x = false;
    for (bool on = true;; parser->at++) {
        bool *flag = flag_named(parser, &flags, parser_peek(parser, 0));
        if (flag == &flags.extended) {
            doubled_x |= parser_sees(parser, "xx");
            flags.extended_brackets = on && doubled_x;
        }
        if (flag)
            *flag = on;
        else if (on && parser_sees(parser, "-") && !(resets && parser->options->policies.is_strict))
            on = false;
        else
            return flags;
    }
}

/* (?i) and (?i:R), of which (?:R) is the case with no flag. */
static const struct ast *parse_flags(struct parser *parser, size_t open, bool *repeatable)
{
    struct parser_flags outer = parser->flags;
    parser->flags = read_flags(parser);
    if (parser_takes(parser, ":")) {
        const struct ast *body = parse_body(parser, open, false);
        parser->flags = outer;
        return body;
    }
    if (parser_peek(parser, 0) == PARSER_END)
        return fail_unclosed(parser, open);
    if (!parser_takes(parser, ")"))
        return parser_fail(parser, parser->at, "unrecognized character after (? or (?-", NULL);
    *repeatable = false;
    return ast_empty(parser->syntax);
}

/* The argument is a number up to 255, or a string in which a doubled delimiter stands for itself. */
bool parse_callout(struct parser *parser, size_t open)
{
    uint32_t number;
    if (ascii_among(parser_peek(parser, 0), "`'\"^%#${")) {
        uint32_t opener = parser_take_symbol(parser);
        char closer[] = {(char)(opener == '{' ? '}' : opener), '\0'};
        while (!parser_takes(parser, closer) || parser_takes(parser, closer))
            if (!parser_sees(parser, closer) && parser_take_symbol(parser) == PARSER_END)
                return parser_fail(parser, open,
                                   "missing terminating delimiter for callout with string argument", NULL);
    } else if (parser_take_number(parser, 10, SIZE_MAX, &number) && number > 255) {
        return parser_fail(parser, open, "number after (?C is greater than 255", NULL);
    }
    return parser_takes(parser, ")") ||
           parser_fail(parser, open, "closing parenthesis for (?C expected", NULL);
}

static bool sees_numbered_call(const struct parser *parser)
{
    return ascii_is_digit(parser_peek(parser, ascii_among(parser_peek(parser, 0), "+-")));
}

/* The constructs after `(?` that only Perl syntax has. NULL if there is none here. */
static const char *perl_construct(const struct parser *parser)
{
    if (sees_numbered_call(parser) || ascii_among(parser_peek(parser, 0), "R&") || parser_sees(parser, "P>"))
        return "recursion and subroutine calls";
    return parser_sees(parser, "(")                                ? "conditional groups"
           : parser_sees(parser, "|")                              ? "branch reset groups"
           : parser_sees(parser, "C")                              ? "callouts"
           : parser_sees(parser, "P=")                             ? "named back-references"
           : parser_sees(parser, "*") || parser_sees(parser, "<*") ? "non-atomic assertions"
                                                                   : NULL;
}

static const struct ast *parse_perl_construct(struct parser *parser, size_t open, bool *repeatable)
{
    struct slice name;
    if (parser_takes(parser, "("))
        return parse_condition(parser, open);
    if (parser_takes(parser, "|"))
        return parse_body(parser, open, true);
    if (parser_takes(parser, "C")) {
        *repeatable = false;
        return parse_callout(parser, open) ? ast_empty(parser->syntax) : NULL;
    }
    if (parser_takes(parser, "R"))
        return parser_takes(parser, ")")
                   ? parser_reference(parser, open, AST_CALL, 0, slice_of(""))
                   : parser_fail(parser, open,
                                 "(?R (recursive pattern call) must be followed by a closing parenthesis",
                                 NULL);
    if (sees_numbered_call(parser))
        return parse_reference(parser, open, AST_CALL, ')');
    enum ast_kind kind = parser_sees(parser, "P=") ? AST_BACKREF : AST_CALL;
    if (parser_takes(parser, "&") || parser_takes(parser, "P>") || parser_takes(parser, "P="))
        return parse_group_name(parser, ')', &name) ? parser_reference(parser, open, kind, 0, name) : NULL;
    return parser_refuse(parser, open, perl_construct(parser));
}

static const struct ast *parse_extension(struct parser *parser, size_t open, bool *repeatable)
{
    static const struct {
        char opener[3];
        struct ast model;
    } enclosures[] = {
        {"=", {.kind = AST_LOOK}},
        {"!", {.kind = AST_LOOK, .negated = true}},
        {"<=", {.kind = AST_LOOK, .behind = true}},
        {"<!", {.kind = AST_LOOK, .behind = true, .negated = true}},
        {">", {.kind = AST_ATOMIC}},
    };
    for (size_t i = 0; i < COUNT_OF(enclosures); i++)
        if (parser_takes(parser, enclosures[i].opener))
            return parse_enclosure(parser, open, &enclosures[i].model);

    const char *construct = perl_construct(parser);
    if (construct && parser_is(parser, DIALECT_PERL))
        return parse_perl_construct(parser, open, repeatable);
    if (construct) {
        struct error words;
        error_format(&words, "%s need -P", construct);
        return parser_fail(parser, open, words.message, NULL);
    }
    if (parser_takes(parser, "<") || parser_takes(parser, "P<") || parser_takes(parser, "'")) {
        struct slice name;
        uint32_t closer = parser->text.bytes[parser->at - 1] == '<' ? '>' : '\'';
        return parse_group_name(parser, closer, &name) ? parse_capture(parser, open, name) : NULL;
    }
    return parse_flags(parser, open, repeatable);
}

const struct ast *parse_group(struct parser *parser, size_t open, bool *repeatable)
{
    bool perl = parser_is(parser, DIALECT_PERL);
    if ((perl || parser_is(parser, DIALECT_NATIVE)) && parser_takes(parser, "?"))
        return parse_extension(parser, open, repeatable);
    if (perl && (ascii_is_letter(parser_peek(parser, 1)) || parser_peek(parser, 1) == ':') &&
        parser_takes(parser, "*"))
        return parse_verb(parser, open, repeatable);
    if (parser->flags.no_capture)
        return parse_body(parser, open, false);
    return parse_capture(parser, open, slice_of(""));
}
