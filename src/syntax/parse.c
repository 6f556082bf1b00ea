/* The grammar that the dialects share: alternatives of sequences of repeated atoms. */
#include "base/ascii.h"
#include "syntax/parser.h"

/* An operator as this dialect spells it: basic syntax has the backslash, and the others do not. */
static const char *spelling(const struct parser *parser, const char *escaped)
{
    return parser_is(parser, DIALECT_BASIC) ? escaped : escaped + 1;
}

static bool at_sequence_end(const struct parser *parser)
{
    return parser_peek(parser, 0) == PARSER_END || parser_sees(parser, spelling(parser, "\\|")) ||
           (parser->depth && parser_sees(parser, spelling(parser, "\\)")));
}

static void skip_past(struct parser *parser, uint8_t last)
{
    parser->at = line_after(parser->text.bytes, parser->at, parser->text.size, last);
}

/* Unicode's Pattern_White_Space. */
static bool takes_space(struct parser *parser)
{
    size_t start = parser->at;
    uint32_t symbol = parser_take_symbol(parser);
    if (ascii_is_space(symbol) || symbol == 0x85 || (symbol | 1) == 0x200f || (symbol | 1) == 0x2029)
        return true;
    parser->at = start;
    return false;
}

void parser_skip_ignored(struct parser *parser)
{
    while (parser_is(parser, DIALECT_PERL)) {
        if (parser_takes(parser, "\\E"))
            parser->quoting = false;
        else if (parser->quoting)
            return;
        else if (parser_takes(parser, "\\Q"))
            parser->quoting = true;
        else if (parser_sees(parser, "(?#") &&
                 memchr(parser->text.bytes + parser->at, ')', parser->text.size - parser->at))
            skip_past(parser, ')');
        else if (parser->flags.extended && parser_sees(parser, "#"))
            skip_past(parser, '\n');
        else if (!parser->flags.extended || !takes_space(parser))
            break;
    }
}

static const struct ast *parse_dot(struct parser *parser)
{
    if ((parser_is(parser, DIALECT_PERL) || parser->options->multiline) && !parser->flags.dot_all)
        return parser_any_but_newline(parser);
    range_vec ranges = {0};
    parser_negate(parser, &ranges);
    return ast_set(parser->syntax, &ranges);
}

/* In basic syntax `$` is an anchor only at the end of a sequence. */
static bool dollar_is_anchor(const struct parser *parser)
{
    return !parser_is(parser, DIALECT_BASIC) || parser_peek(parser, 1) == PARSER_END ||
           parser_sees(parser, "$\\)") || parser_sees(parser, "$\\|");
}

static const struct ast *parse_atom(struct parser *parser, bool first, bool *repeatable)
{
    size_t start = parser->at;
    bool basic = parser_is(parser, DIALECT_BASIC);
    bool multiline = parser->flags.multiline;
    const struct ast *atom;
    *repeatable = true;
    if (parser->quoting)
        return parser_literal(parser);
    if (parser_takes(parser, spelling(parser, "\\(")))
        return parse_group(parser, start, repeatable);
    if ((basic || parser_is(parser, DIALECT_PERL)) && parser_sees(parser, spelling(parser, "\\)")))
        return parser_fail(parser, start, "Unmatched ) or \\)", "unmatched closing parenthesis");

    if (parser_takes(parser, "."))
        atom = parse_dot(parser);
    else if ((first || !basic) && parser_takes(parser, "^"))
        atom = ast_assert(parser->syntax, !multiline                   ? ASSERT_START
                                          : parser->options->multiline ? ASSERT_LINE_START
                                                                       : ASSERT_MULTILINE_START);
    else if (dollar_is_anchor(parser) && parser_takes(parser, "$"))
        atom = ast_assert(parser->syntax, multiline ? ASSERT_MULTILINE_END : ASSERT_END);
    else if (parser_is(parser, DIALECT_PERL) && parser_takes(parser, "[[:<:]]"))
        atom = ast_assert(parser->syntax, ASSERT_WORD_START);
    else if (parser_is(parser, DIALECT_PERL) && parser_takes(parser, "[[:>:]]"))
        atom = ast_assert(parser->syntax, ASSERT_WORD_END);
    else if (parser_sees(parser, "["))
        atom = parse_bracket(parser);
    else if (parser_sees(parser, "\\"))
        atom = parse_escape(parser);
    else
        atom = parser_literal(parser);
    *repeatable = atom && atom->kind != AST_ASSERT && atom->kind != AST_KEEP && atom->kind != AST_ORIGIN;
    return atom;
}

static const struct ast *apply_repeat(struct parser *parser, const struct ast *body, struct repeat repeat)
{
    bool perl = parser_is(parser, DIALECT_PERL);
    parser_skip_ignored(parser);
    bool lazy = !parser->quoting && (perl || parser_is(parser, DIALECT_NATIVE)) && parser_takes(parser, "?");
    bool possessive = !parser->quoting && !lazy && perl && parser_takes(parser, "+");
    struct ast model = {.kind = AST_REPEAT, .min = repeat.min, .max = repeat.max};
    model.lazy = !possessive && lazy != parser->flags.ungreedy;
    parser->syntax->traits.leftmost_first |= lazy;
    const struct ast *node = ast_wrap(parser->syntax, model, body);
    return possessive ? ast_wrap(parser->syntax, (struct ast){.kind = AST_ATOMIC}, node) : node;
}

/* A sequence that is being parsed. */
struct sequence {
    ast_vec items;
    bool leading;    /* it has had only anchors so far */
    bool repeatable; /* its last item may be repeated */
    bool lenient;    /* a malformed interval here is text, not an error */
};

/* GNU grep lets an extended pattern start with a repeat, of nothing, and warns. */
static bool allow_leading_repeat(struct parser *parser, struct sequence *sequence, struct repeat repeat)
{
    if (parser->options->policies.is_strict && parser->depth && parser_sees(parser, ")") &&
        repeat.name[0] != '{')
        return parser_fail(parser, parser->at, "Unmatched ( or \\(", NULL);
    struct error warning;
    error_format(&warning, "%s at start of expression", repeat.name);
    parser_warn(parser, warning.message);
    sequence->leading = repeat.name[0] != '{';
    return true;
}

static enum repeat_result extend_by_repeat(struct parser *parser, struct sequence *sequence)
{
    size_t start = parser->at;
    struct repeat repeat;
    if (parser->quoting || (sequence->leading && parser_is(parser, DIALECT_BASIC)))
        return REPEAT_ABSENT;
    enum repeat_result result = parse_repeat(parser, sequence->lenient, &repeat);
    if (result != REPEAT_READ)
        return result;
    if (parser_is(parser, DIALECT_PERL) && !sequence->repeatable) {
        parser_fail(parser, start, "quantifier does not follow a repeatable item", NULL);
        return REPEAT_FAILED;
    }
    if (sequence->leading && !allow_leading_repeat(parser, sequence, repeat))
        return REPEAT_FAILED;
    const struct ast *body = sequence->items.count ? vec_pop(&sequence->items) : ast_empty(parser->syntax);
    const struct ast *repeated = parser_check_limits(parser, apply_repeat(parser, body, repeat), start);
    vec_push(&sequence->items, repeated);
    sequence->repeatable &= !parser_is(parser, DIALECT_PERL);
    sequence->lenient &= repeat.name[0] != '{';
    return repeated ? REPEAT_READ : REPEAT_FAILED;
}

static const struct ast *parse_sequence(struct parser *parser)
{
    struct sequence sequence = {.leading = true, .lenient = true};
    for (;;) {
        parser_skip_ignored(parser);
        if (parser->quoting ? parser_peek(parser, 0) == PARSER_END : at_sequence_end(parser))
            return ast_join(parser->syntax, AST_CONCAT, &sequence.items);
        enum repeat_result result = extend_by_repeat(parser, &sequence);
        if (result == REPEAT_READ)
            continue;
        bool stays_lenient = sequence.lenient && parser_sees(parser, "{");
        const struct ast *atom =
            result == REPEAT_ABSENT ? parse_atom(parser, !sequence.items.count, &sequence.repeatable) : NULL;
        if (!atom || !ast_check_size(sequence.items.count, &parser->error->error)) {
            vec_free(&sequence.items);
            return NULL;
        }
        sequence.leading &= !sequence.repeatable;
        sequence.lenient = stays_lenient || !sequence.repeatable;
        vec_push(&sequence.items, atom);
    }
}

bool parse_branches(struct parser *parser, bool resets_groups, ast_vec *branches)
{
    /* A back-reference may name a group that closed before it, but not in another alternative. */
    unsigned closed_before = parser->closed_groups;
    unsigned closed_in_any = 0;
    uint32_t group_before = parser->last_group;
    uint32_t last_group = group_before;
    size_t size = 0;
    do {
        parser->closed_groups = closed_before;
        if (resets_groups)
            parser->last_group = group_before;
        const struct ast *branch = parse_sequence(parser);
        if (!branch || !ast_check_size(size = size_add(size, branch->size), &parser->error->error)) {
            vec_free(branches);
            return false;
        }
        closed_in_any |= parser->closed_groups;
        last_group = (uint32_t)size_max(last_group, parser->last_group);
        vec_push(branches, branch);
    } while (parser_takes(parser, spelling(parser, "\\|")));
    parser->closed_groups = closed_in_any;
    parser->last_group = last_group;
    return true;
}

const struct ast *parse_alternatives(struct parser *parser)
{
    ast_vec branches = {0};
    return parse_branches(parser, false, &branches) ? ast_join(parser->syntax, AST_ALTERNATE, &branches)
                                                    : NULL;
}

static const struct ast *parse_fixed(struct parser *parser)
{
    ast_vec symbols = {0};
    while (parser->at < parser->text.size && ast_check_size(symbols.count, &parser->error->error))
        vec_push(&symbols, parser_literal(parser));
    return ast_join(parser->syntax, AST_CONCAT, &symbols);
}

const struct ast *parse_pattern(struct syntax *syntax, const struct parse_options *options,
                                struct slice pattern, struct syntax_error *error)
{
    error->offset = SYNTAX_NO_OFFSET;
    struct parser parser = {
        .syntax = syntax,
        .options = options,
        .error = error,
        .charmap = syntax->charmap,
        .text = pattern,
        .flags = {.caseless = options->caseless, .multiline = options->multiline},
        .first_slot = syntax->groups.count,
    };
    if (options->dialect == DIALECT_PERL) {
        syntax->traits.leftmost_first = true;
        parser.settings = parse_perl_settings(pattern);
        parser.at = parser.settings.length;
        parser.charmap.ucp = parser.settings.ucp;
    }
    const struct ast *tree = options->dialect == DIALECT_FIXED      ? parse_fixed(&parser)
                             : options->dialect == DIALECT_TEXTBOOK ? parse_textbook(&parser)
                                                                    : parse_alternatives(&parser);
    tree = tree && parser_resolve(&parser, tree) ? parser_guard_verbs(&parser, tree) : NULL;
    if ((error->unlocated = tree && parser.has_bare_class))
        tree = parser_fail(&parser, parser.bare_class, "character class syntax is [[:space:]], not [:space:]",
                           "POSIX named classes are supported only within a class");
    vec_free(&parser.references);
    vec_free(&parser.look_behinds);
    vec_free(&parser.named_groups);
    intern_free(&parser.group_names);
    intern_free(&parser.mark_names);
    return parser_check_limits(&parser, tree, 0);
}

bool parse_as_literal(enum dialect dialect, struct slice pattern, byte_vec *literal)
{
    if (dialect == DIALECT_FIXED) {
        bytes_append(literal, pattern.bytes, pattern.size);
        return true;
    }
    if (dialect == DIALECT_TEXTBOOK)
        return false;
    const char *special = dialect == DIALECT_BASIC ? "\\.[*^$" : "\\.[*^$+?(){|";
    for (size_t i = 0; i < pattern.size; i++) {
        uint8_t byte = pattern.bytes[i];
        if (byte == '\\' && i + 1 < pattern.size && ascii_among(pattern.bytes[i + 1], special))
            byte = pattern.bytes[++i];
        else if (!ascii_is_word(byte) &&
                 (ascii_among(byte, special) || (byte == '<' && dialect == DIALECT_NATIVE)))
            return false;
        vec_push(literal, byte);
    }
    return true;
}
