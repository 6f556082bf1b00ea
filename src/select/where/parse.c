/* The text of a test to its tree, by recursive descent. */
#include "base/ascii.h"
#include "base/limits.h"
#include "select/where/test.h"

struct parser {
    struct test_tree *tree;
    struct slice text;
    size_t at, depth;
    bool caseless;
    struct syntax_error *error;
};

#define OPERATOR_BYTES "=!<>~"

enum { NOT_EQUAL = ORDER_LESS | ORDER_GREATER | ORDER_UNLIKE };

/* An operator that begins with another is listed before that one. */
static const struct operator_entry {
    const char *text;
    bool is_pattern;
    unsigned accepts;
} operators[] = {
    {"==", false, ORDER_EQUAL},  {"=", false, ORDER_EQUAL},
    {"!=", false, NOT_EQUAL},    {"<=", false, ORDER_LESS | ORDER_EQUAL},
    {"<", false, ORDER_LESS},    {">=", false, ORDER_GREATER | ORDER_EQUAL},
    {">", false, ORDER_GREATER}, {"~", true, ORDER_EQUAL},
    {"!~", true, ORDER_UNLIKE},
};

static struct test *fail(struct parser *parser, size_t at, const char *words)
{
    error_format(&parser->error->error, "%s", words);
    parser->error->offset = at;
    return NULL;
}

/* Skips spaces, and returns the next byte, or 0 at the end. */
static uint8_t peek(struct parser *parser)
{
    while (parser->at < parser->text.size && ascii_is_space(parser->text.bytes[parser->at]))
        parser->at++;
    return parser->at < parser->text.size ? parser->text.bytes[parser->at] : 0;
}

static struct slice take_until(struct parser *parser, const char *stops)
{
    const uint8_t *text = parser->text.bytes;
    size_t start = parser->at;
    while (parser->at < parser->text.size && !ascii_is_space(text[parser->at]) &&
           !ascii_among(text[parser->at], stops))
        parser->at++;
    return (struct slice){text + start, parser->at - start};
}

/* A keyword that is followed by an operator is the name of a field, and is not taken. */
static bool take_keyword(struct parser *parser, const char *keyword)
{
    struct parser ahead = *parser;
    peek(&ahead);
    struct slice word = take_until(&ahead, "()" OPERATOR_BYTES);
    bool is_there = slice_equals_caseless(word, keyword) && !ascii_among(peek(&ahead), OPERATOR_BYTES);
    parser->at = is_there ? ahead.at : parser->at;
    return is_there;
}

static bool is_at_connective(const struct parser *parser)
{
    struct parser ahead = *parser;
    return take_keyword(&ahead, "and") || take_keyword(&ahead, "or");
}

/* A backslash escapes the quote or another backslash. In a pattern `\\` is kept as it is, for the pattern's
 * parser to read. */
static bool take_quoted(struct parser *parser, bool is_pattern, struct slice *word)
{
    const uint8_t *text = parser->text.bytes;
    size_t opening = parser->at;
    size_t end = opening + 1;
    while (end < parser->text.size && text[end] != text[opening])
        end += text[end] == '\\' ? 2 : 1;
    if (end >= parser->text.size)
        return fail(parser, opening, "this quote is not closed");
    uint8_t *copy = arena_alloc(&parser->tree->arena, end - opening);
    *word = (struct slice){copy, 0};
    for (size_t at = opening + 1; at < end; at++) {
        bool is_escape = text[at] == '\\';
        if (is_escape && text[at + 1] != text[opening] && (is_pattern || text[at + 1] != '\\'))
            copy[word->size++] = '\\';
        at += is_escape;
        copy[word->size++] = text[at];
    }
    parser->at = end + 1;
    return true;
}

static bool is_quote(uint8_t byte)
{
    return byte == '"' || byte == '\'';
}

/* If it is not in quotes, it ends at a space or one of the `stops`. */
static bool take_value(struct parser *parser, bool is_pattern, const char *stops, struct slice *value)
{
    size_t after_operator = parser->at;
    if (is_quote(peek(parser)))
        return take_quoted(parser, is_pattern, value);
    size_t start = parser->at;
    struct slice word =
        start > after_operator && is_at_connective(parser) ? slice_of("") : take_until(parser, stops);
    if (parser->at < parser->text.size && parser->text.bytes[parser->at] == '(')
        return fail(parser, parser->at, "a value with a parenthesis must be in quotes");
    *value = (struct slice){arena_copy(&parser->tree->arena, word.bytes, word.size), word.size};
    return word.size || fail(parser, start, "a value is missing; an empty one is written \"\"");
}

static struct test *new_test(struct parser *parser, struct test model)
{
    model.pattern = NO_PATTERN;
    return arena_copy(&parser->tree->arena, &model, sizeof model);
}

/* Works out what the test's text can be compared as. `offset` is the text's place, for errors. */
static struct test *interpret_value(struct parser *parser, struct test *test, size_t offset)
{
    struct test_tree *tree = parser->tree;
    bool is_level = field_set_names(&tree->fields, test->field, "level");
    bool is_time = field_set_names(&tree->fields, test->field, "time");
    if (test->kind == TEST_COMPARE) {
        test->is_number = decimal_read(test->text, &test->number);
        test->is_duration = amount_of_duration(test->text, &test->duration);
        test->level = is_level ? level_of(test->text) : LEVEL_NONE;
        test->is_network = network_read(test->text, &test->network);
        test->is_class = test->text.size == 3 && ascii_is_digit(test->text.bytes[0]) &&
                         slice_equals_caseless((struct slice){test->text.bytes + 1, 2}, "xx");
    }
    if (test->kind == TEST_COMPARE && is_time) {
        char *text = slice_string(test->text);
        test->is_time = moment_parse(text, instant_now(), &test->moment, &(struct error){""});
        tree->has_yearless_time |= test->is_time && test->moment.yearless;
        free(text);
    }
    test->needs_more_than_text = test->is_time || (test->is_number && test->is_quoted);
    if (test->is_number || test->is_duration || test->level || test->is_time)
        return test;
    if (test_is_an_order(test))
        return fail(
            parser, offset,
            is_level ? "this is not a level; give " LEVEL_NAMES
            : is_time
                ? "this is not a time; give one like 2024-05-01, '2024-05-01 18:05', 18:05, today or 15m"
                : "only a number, a duration or a level can be compared by order");
    if (test->kind == TEST_MATCH || parser->caseless) {
        test->pattern = tree->patterns.count;
        vec_push(&tree->patterns, (struct test_pattern){test->text, offset, test->kind == TEST_COMPARE});
    }
    return test;
}

/* The test's `kind` and `accepts` are already set. */
static struct test *parse_value(struct parser *parser, struct test *test, const char *stops)
{
    struct parser ahead = *parser;
    test->is_quoted = is_quote(peek(&ahead));
    return take_value(parser, test->kind == TEST_MATCH, stops, &test->text)
               ? interpret_value(parser, test, ahead.at + test->is_quoted)
               : NULL;
}

/* `in (...)` becomes one comparison for each value: any is equal, or with `is_negated` all are not. */
static struct test *parse_membership(struct parser *parser, size_t field, bool is_negated)
{
    struct test *list = new_test(parser, (struct test){is_negated ? TEST_ALL : TEST_ANY});
    if (peek(parser) != '(')
        return fail(parser, parser->at, "a list is missing; give one like (404, 410)");
    size_t opening = parser->at;
    for (const struct test **next = &list->first; next == &list->first || peek(parser) == ',';) {
        struct test *test = new_test(parser, (struct test){TEST_COMPARE, .field = field,
                                                           .accepts = is_negated ? NOT_EQUAL : ORDER_EQUAL});
        parser->at++;
        if (!(*next = parse_value(parser, test, "(),")))
            return NULL;
        next = &test->next;
    }
    if (peek(parser) != ')')
        return parser->at < parser->text.size
                   ? fail(parser, parser->at,
                          "a comma is missing here; a value with a space must be in quotes")
                   : fail(parser, opening, "this parenthesis is not closed");
    parser->at++;
    return list;
}

/* Warns if an unquoted value looks like the rest of another tool's operator, as in `a=~b`. It is not an
 * error, since the value may be meant, as <ann@example.com> is. */
static void check_for_foreign_operator(struct parser *parser, const char *sign, struct slice value)
{
    static const struct {
        const char *sign, *value_start, *advice;
        bool needs_a_number;
    } slips[] = {
        {"=", "~", "to match a pattern, write ~"},
        {"==", "~", "to match a pattern, write ~"},
        {"~", "=", "to match a pattern, write ~, and for \"not equal\" !="},
        {"!=", "~", "for no match, write !~"},
        {"!~", "=", "for no match, write !~"},
        {"==", "=", "for equality, write ="},
        {"!=", "=", "for \"not equal\", write !="},
        {"=", ">", "for \"at least\", write >=", true},
        {"=", "<", "for \"at most\", write <=", true},
    };
    const char *advice = memmem(value.bytes, value.size, "&&", 2)   ? "to join tests, write 'and'"
                         : memmem(value.bytes, value.size, "||", 2) ? "to join tests, write 'or'"
                                                                    : NULL;
    for (size_t i = 0; i < COUNT_OF(slips); i++) {
        struct slice rest = {value.bytes + 1, value.size - 1};
        bool is_amount = decimal_read(rest, &(struct decimal){0}) ||
                         amount_of_duration(rest, &(struct amount){0}) || level_of(rest);
        if (strcmp(sign, slips[i].sign) == 0 && slice_starts_with(value, slips[i].value_start) &&
            (!slips[i].needs_a_number || is_amount || rest.size == 0))
            advice = slips[i].advice;
    }
    if (advice && !error_is_set(&parser->tree->warning))
        error_format(&parser->tree->warning,
                     "'%.*s' is taken for the value after %s; %s, or else put the value in quotes",
                     (int)value.size, value.bytes, sign, advice);
}

static struct test *parse_comparison(struct parser *parser, struct test *test)
{
    struct slice rest = {parser->text.bytes + parser->at, parser->text.size - parser->at};
    const struct operator_entry *entry = operators;
    while (!slice_starts_with(rest, entry->text))
        if (++entry == operators + COUNT_OF(operators))
            return fail(parser, parser->at, "this is not an operator; give = != < <= > >= ~ or !~");
    parser->at += strlen(entry->text);
    test->kind = entry->is_pattern ? TEST_MATCH : TEST_COMPARE;
    test->accepts = entry->accepts;
    if (!parse_value(parser, test, "()"))
        return NULL;
    if (!test->is_quoted)
        check_for_foreign_operator(parser, entry->text, test->text);
    return test;
}

/* W3C has names such as cs(Host). */
static struct slice take_name(struct parser *parser)
{
    struct slice name = take_until(parser, "()" OPERATOR_BYTES);
    struct parser ahead = *parser;
    if (name.size && ahead.at < ahead.text.size && ahead.text.bytes[ahead.at++] == '(' &&
        take_until(&ahead, "()" OPERATOR_BYTES).size && ahead.at < ahead.text.size &&
        ahead.text.bytes[ahead.at] == ')') {
        name.size += ahead.at + 1 - parser->at;
        parser->at = ahead.at + 1;
    }
    return name;
}

static struct test *parse_field(struct parser *parser)
{
    size_t start = parser->at;
    struct slice name = slice_of("");
    if (is_quote(peek(parser)) && !take_quoted(parser, false, &name))
        return NULL;
    if (parser->at == start && !is_at_connective(parser))
        name = take_name(parser);
    if (name.size == 0)
        return fail(parser, start, "the name of a field is missing");
    struct test *test = new_test(parser, (struct test){TEST_PRESENT});
    parser->error->offset = start;
    if (!field_set_add(&parser->tree->fields, name, &test->field, &parser->error->error))
        return NULL;
    struct parser ahead = *parser;
    bool is_negated = take_keyword(&ahead, "not");
    if (take_keyword(&ahead, "in")) {
        parser->at = ahead.at;
        return parse_membership(parser, test->field, is_negated);
    }
    return ascii_among(peek(parser), OPERATOR_BYTES) ? parse_comparison(parser, test) : test;
}

static struct test *parse_list(struct parser *parser, bool is_any);

#define CONNECTIVE_MISSING "'and' or 'or' is missing here; a name or a value with a space must be in quotes"

static struct test *parse_one(struct parser *parser)
{
    bool opens = peek(parser) == '(';
    size_t start = parser->at;
    if (!opens && !take_keyword(parser, "not"))
        return parse_field(parser);
    if (++parser->depth > LIMIT_NESTING)
        return fail(parser, start, "the test is nested too deeply");
    parser->at += opens;
    struct test *inner = opens ? parse_list(parser, true) : parse_one(parser);
    parser->depth--;
    if (!inner || !opens)
        return inner ? new_test(parser, (struct test){TEST_NOT, inner}) : NULL;
    if (peek(parser) != ')')
        return parser->at < parser->text.size ? fail(parser, parser->at, CONNECTIVE_MISSING)
                                              : fail(parser, start, "this parenthesis is not closed");
    parser->at++;
    return inner;
}

/* Operands joined by `or` if `is_any`, and else by `and`. */
static struct test *parse_list(struct parser *parser, bool is_any)
{
    struct test *first = NULL;
    struct test *last = NULL;
    do {
        struct test *operand = is_any ? parse_list(parser, false) : parse_one(parser);
        if (!operand)
            return NULL;
        if (last)
            last->next = operand;
        first = first ? first : operand;
        last = operand;
    } while (take_keyword(parser, is_any ? "or" : "and"));
    return first == last ? first : new_test(parser, (struct test){is_any ? TEST_ANY : TEST_ALL, first});
}

bool test_parse(struct test_tree *tree, struct slice text, bool caseless, struct syntax_error *error)
{
    struct parser parser = {tree, text, .caseless = caseless, .error = error};
    tree->root = parse_list(&parser, true);
    uint8_t next = peek(&parser);
    if (tree->root && parser.at < text.size)
        tree->root =
            fail(&parser, parser.at, next == ')' ? "this parenthesis was not opened" : CONNECTIVE_MISSING);
    return tree->root != NULL;
}
