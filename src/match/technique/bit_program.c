#include "match/technique/bit_program.h"

#include "match/technique/byte_form.h"
#include "syntax/measure.h"

enum { MOST_CLASSES = 40, MOST_OPERATIONS = 400, FURTHEST_SAME_SYMBOL = 64 };

struct compiler {
    const struct plan_request *request;
    struct bit_program *program;
    bool wide;
    bool needs_wide; /* some character may be of several bytes */
};

static uint32_t add_class(struct bit_program *program, struct bit_class class)
{
    vec_push(&program->classes, class);
    return (uint32_t)program->classes.count - 1;
}

static uint32_t class_of_bytes(struct bit_program *program, const struct byteset *members)
{
    for (uint32_t i = BIT_WORDS; i < program->classes.count; i++) {
        const struct bit_class *class = &program->classes.items[i];
        if (class->kind == BIT_CLASS_BYTES && memcmp(&class->bytes.members, members, sizeof *members) == 0)
            return i;
    }
    return add_class(program, (struct bit_class){.bytes = byte_class_of(members)});
}

static struct bit_node *make(struct compiler *compiler, struct bit_node node)
{
    return arena_copy(&compiler->program->arena, &node, sizeof node);
}

static size_t doublings(uint32_t count)
{
    return count < 3 ? count : 2 * (size_t)(32 - __builtin_clz(count)) + count / 32;
}

static struct bit_node *run_of_class(struct compiler *compiler, uint32_t class, uint32_t min, uint32_t max)
{
    compiler->program->operations += doublings(min) + (max == REPEAT_UNBOUNDED ? 5 : doublings(max - min));
    return make(compiler, (struct bit_node){BIT_RUN, class, min, max, NULL, NULL});
}

static struct bit_node *run_of(struct compiler *compiler, const struct byteset *bytes, uint32_t min,
                               uint32_t max)
{
    return run_of_class(compiler, class_of_bytes(compiler->program, bytes), min, max);
}

/* A node that does nothing, in place of a test that cannot be made. The markers are then no longer exact. */
static struct bit_node *untested(struct compiler *compiler)
{
    compiler->program->exact = false;
    return make(compiler, (struct bit_node){.operation = BIT_SEQUENCE});
}

static struct bit_node *both(struct compiler *compiler, struct bit_node *first, struct bit_node *second)
{
    first->sibling = second;
    return make(compiler, (struct bit_node){.operation = BIT_SEQUENCE, .child = first});
}

/* `operations` is the program's count from before the child was compiled. */
static struct bit_node *repeat_of(struct compiler *compiler, struct bit_node *child, uint32_t min,
                                  uint32_t max, size_t operations)
{
    struct bit_program *program = compiler->program;
    size_t passes = max == REPEAT_UNBOUNDED ? min + 3 : max;
    program->operations = operations + (program->operations - operations + 1) * passes;
    return make(compiler, (struct bit_node){.operation = BIT_REPEAT, .min = min, .max = max, .child = child});
}

/* A set with multibyte members. Read backwards, a character is its continuation bytes and then its first. The
 * bytes of different members are not kept apart, so this matches more than the set does. */
static struct bit_node *compile_wide_set(struct compiler *compiler, const struct byte_form *form,
                                         uint32_t min, uint32_t max)
{
    struct byteset leads = byte_form_other_leads(form, 0);
    struct byteset tails = {0};
    uint32_t longest_tail = 0;
    for (uint32_t tail = 1; tail < 4; tail++) {
        for (size_t i = 1; form->members[tail] && i <= tail; i++) {
            byteset_add_all(&tails, &form->bytes[tail][i]);
            longest_tail = tail;
        }
    }
    compiler->program->exact = false;
    size_t operations = compiler->program->operations;
    struct bit_node *one =
        both(compiler, run_of(compiler, &tails, 0, longest_tail), run_of(compiler, &leads, 1, 1));
    struct bit_node *required = repeat_of(compiler, one, min, min, operations);
    if (min == max)
        return required;
    byteset_add_all(&leads, &tails);
    return both(
        compiler, required,
        run_of(compiler, &leads, 0, max == REPEAT_UNBOUNDED ? max : (max - min) * (longest_tail + 1)));
}

static struct bit_node *compile_set(struct compiler *compiler, charset_id set, uint32_t min, uint32_t max)
{
    struct byte_form form;
    byte_form_of(compiler->request, set, &form);
    struct byteset others = byte_form_other_leads(&form, 1);
    compiler->needs_wide |= !byteset_is_empty(&others);
    if (compiler->wide && !byteset_is_empty(&others))
        return compile_wide_set(compiler, &form, min, max);
    byteset_add_all(&compiler->program->exceptions, &others);
    return run_of(compiler, &form.bytes[0][0], min, max);
}

/* Called where multibyte characters would get wrong answers. It makes them exceptions, unless the program is
 * wide; then it returns false. */
static bool exclude_wide_characters(struct compiler *compiler)
{
    compiler->needs_wide = true;
    if (!compiler->wide)
        byteset_add_range(&compiler->program->exceptions, 0x80, 0xff);
    return !compiler->wide;
}

/* Whether a match could be empty, and so lie between the bytes of one character. */
static bool may_match_inside_character(const struct compiler *compiler)
{
    return compiler->request->syntax->charmap.utf8 && compiler->request->tree->nullable;
}

static struct bit_node *compile_assertion(struct compiler *compiler, assertion table)
{
    const struct char_classes *char_classes = compiler->request->part->char_classes;
    if (assertion_sees(table, SIDE_WORD) && char_classes->charmap.utf8 &&
        (!charset_is_ascii(&char_classes->word) || may_match_inside_character(compiler)) &&
        !exclude_wide_characters(compiler))
        return untested(compiler);
    compiler->program->operations += 4;
    return make(compiler, (struct bit_node){.operation = BIT_ASSERT, .value = table});
}

static struct bit_node *compile(struct compiler *compiler, const struct ast *node, size_t depth);

static struct bit_node *test_of(struct compiler *compiler, struct bit_class class)
{
    compiler->program->operations += 4;
    return make(compiler,
                (struct bit_node){.operation = BIT_TEST, .value = add_class(compiler->program, class)});
}

static struct bit_node *compile_same_symbol(struct compiler *compiler, const struct ast *node)
{
    struct charmap map = compiler->request->syntax->charmap;
    if (compiler->wide || node->min > FURTHEST_SAME_SYMBOL ||
        (node->caseless && (map.from_libc || map.turkic)))
        return untested(compiler);
    struct byteset letters = {0};
    byteset_add_range(&letters, 'A', 'Z');
    byteset_add_range(&letters, 'a', 'z');
    return test_of(compiler, (struct bit_class){BIT_CLASS_SAME_SYMBOL, .caseless = node->caseless,
                                                .distance = node->min, .bytes = byte_class_of(&letters)});
}

/* `body` is the look-around's, or one alternative of it. */
static struct bit_node *compile_look(struct compiler *compiler, const struct ast *look,
                                     const struct ast *body, size_t depth)
{
    struct bit_program *program = compiler->program;
    struct lengths lengths =
        look->behind ? ast_lengths(compiler->request->syntax, body, false) : (struct lengths){0};
    if (lengths_are_fixed(lengths)) {
        bool was_exact = program->exact;
        program->exact = true;
        const struct bit_node *compiled = compile(compiler, body, depth + 1);
        /* If the body's markers are inexact, they say nothing of where it fails, or of its length in
         * bytes. */
        bool usable = program->exact || (!look->negated && !look->behind);
        program->exact &= was_exact;
        if (!compiled || !usable)
            return compiled ? untested(compiler) : NULL;
        return test_of(compiler, (struct bit_class){BIT_CLASS_LOOK, look->negated,
                                                    .distance = (uint32_t)lengths.most, .body = compiled});
    }
    if (body->kind != AST_ALTERNATE || depth > DEEPEST_BIT_NODE)
        return untested(compiler);
    /* A look-behind's alternatives may each have their own length. */
    struct bit_node *tests = NULL;
    for (size_t i = 0; i < body->count; i++) {
        struct bit_node *test = compile_look(compiler, look, body->children[i], depth + 1);
        if (!test)
            return NULL;
        test->sibling = tests;
        tests = test;
    }
    return make(compiler,
                (struct bit_node){.operation = look->negated ? BIT_SEQUENCE : BIT_CHOICE, .child = tests});
}

static bool is_one_byte(const struct bit_node *node)
{
    return node->operation == BIT_RUN && node->min == 1 && node->max == 1;
}

/* One byte with tests around it, as in ((?!ab).)*, can be made a class of its own, so that its repeat needs
 * no loop. Returns that class, or UINT32_MAX if the node is anything else. */
static uint32_t fuse_tests(struct compiler *compiler, const struct bit_node *node)
{
    const struct bit_node *byte = NULL;
    for (const struct bit_node *child = node->child; child; child = child->sibling) {
        if (node->operation != BIT_SEQUENCE ||
            (child->operation != BIT_TEST && (byte || !is_one_byte(child))))
            return UINT32_MAX;
        byte = child->operation == BIT_TEST ? byte : child;
    }
    uint32_t class = byte ? byte->value : UINT32_MAX;
    /* the children are in reverse order, so those before the byte test the one after it */
    uint32_t distance = 1;
    for (const struct bit_node *child = node->child; byte && child; child = child->sibling) {
        if (child == byte)
            distance = 0;
        else
            class = add_class(compiler->program, (struct bit_class){BIT_CLASS_BOTH, .distance = distance,
                                                                    .first = class, .second = child->value});
    }
    return class;
}

/* `operations` is the program's count from before the body was compiled. */
static struct bit_node *compile_repeat(struct compiler *compiler, const struct ast *node,
                                       struct bit_node *body, size_t operations)
{
    uint32_t class = fuse_tests(compiler, body);
    if (class != UINT32_MAX)
        return run_of_class(compiler, class, node->min, node->max);
    /* In (C|R)*, as in a quoted string with escapes, C+ can stand for C. Then only each R needs a pass of the
     * loop. */
    for (struct bit_node *child = body->child; child; child = child->sibling) {
        if (body->operation == BIT_CHOICE && node->max == REPEAT_UNBOUNDED && is_one_byte(child)) {
            child->max = REPEAT_UNBOUNDED;
            compiler->program->operations += 5;
        }
    }
    return repeat_of(compiler, body, node->min, node->max, operations);
}

static struct bit_node *compile(struct compiler *compiler, const struct ast *node, size_t depth)
{
    struct bit_program *program = compiler->program;
    size_t operations = program->operations;
    program->depth = size_max(program->depth, depth);
    if (depth > DEEPEST_BIT_NODE || operations > MOST_OPERATIONS || program->classes.count > MOST_CLASSES)
        return NULL;
    if (node->kind == AST_SET)
        return compile_set(compiler, node->value, 1, 1);
    if (node->kind == AST_ASSERT)
        return compile_assertion(compiler, (assertion)node->value);
    if (node->kind == AST_SAME_SYMBOL)
        return compile_same_symbol(compiler, node);
    if (node->kind == AST_LOOK)
        return may_match_inside_character(compiler) && !exclude_wide_characters(compiler)
                   ? untested(compiler)
                   : compile_look(compiler, node, node->children[0], depth);
    if (node->kind == AST_REPEAT && node->children[0]->kind == AST_SET)
        return compile_set(compiler, node->children[0]->value, node->min, node->max);
    if (node->kind == AST_REPEAT) {
        struct bit_node *body = compile(compiler, node->children[0], depth + 1);
        return body && program->operations <= MOST_OPERATIONS
                   ? compile_repeat(compiler, node, body, operations)
                   : NULL;
    }

    struct bit_node *children = NULL; /* in reverse order, as they are applied */
    for (size_t i = 0; i < node->count; i++) {
        struct bit_node *child = compile(compiler, node->children[i], depth + 1);
        if (!child)
            return NULL;
        child->sibling = children;
        children = child;
    }
    program->operations += node->kind == AST_ALTERNATE ? node->count : 0;
    return make(compiler, (struct bit_node){.operation = node->kind == AST_CONCAT ? BIT_SEQUENCE : BIT_CHOICE,
                                            .child = children});
}

static void add_fixed_classes(const struct plan_request *request, struct bit_program *program)
{
    const struct alphabet *alphabet = &request->part->char_classes->alphabet;
    struct byteset fixed[BIT_WORDS + 1] = {0};
    byteset_add(&fixed[BIT_TERMINATORS], request->ending.terminator);
    byteset_add(&fixed[BIT_CRS], '\r');
    for (unsigned byte = 0; byte < (alphabet->utf8 ? 128 : 256); byte++)
        if (alphabet->classes.items[alphabet->direct[byte]].side == SIDE_WORD)
            byteset_add(&fixed[BIT_WORDS], (uint8_t)byte);
    for (size_t i = 0; i < COUNT_OF(fixed); i++)
        add_class(program, (struct bit_class){.bytes = byte_class_of(&fixed[i])});
}

/* Lists the steps from the start of a match to its end. That is possible only if the pattern leaves no choice
 * on the way. */
struct step_finder {
    const struct plan_request *request;
    struct bit_program *program;
    struct byteset open_run; /* the class of the run that the last step ends in, or empty */
};

/* Sets `bytes` to the set's members. False unless each is one byte, in the lines that the program runs on. */
static bool bytes_of_set(const struct step_finder *finder, const struct ast *set, struct byteset *bytes)
{
    struct byte_form form;
    byte_form_of(finder->request, set->value, &form);
    struct byteset exceptions = byte_form_other_leads(&form, 1);
    byteset_add_all(&exceptions, &finder->program->exceptions);
    *bytes = form.bytes[0][0];
    return byteset_count(&exceptions) == byteset_count(&finder->program->exceptions);
}

/* Ends the open run, if any, before `node`. A run is sure to take all that it can only if `node` cannot start
 * with a byte of its class; otherwise this is false. */
static bool closes_run(struct step_finder *finder, const struct ast *node)
{
    struct byteset bytes;
    const struct ast *first = node->kind == AST_REPEAT && node->min ? node->children[0] : node;
    if (byteset_is_empty(&finder->open_run))
        return true;
    if (first->kind != AST_SET || !bytes_of_set(finder, first, &bytes) ||
        finder->program->step_count == MOST_BIT_STEPS)
        return false;
    size_t apart = byteset_count(&bytes) + byteset_count(&finder->open_run);
    byteset_add_all(&bytes, &finder->open_run);
    finder->open_run = (struct byteset){0};
    finder->program->step_count++;
    return byteset_count(&bytes) == apart;
}

static bool add_steps(struct step_finder *finder, const struct ast *node)
{
    struct bit_program *program = finder->program;
    struct lengths lengths = ast_lengths(finder->request->syntax, node, false);
    bool is_plain = lengths_are_fixed(lengths) && byteset_is_empty(&finder->open_run);
    bool is_run = node->kind == AST_REPEAT && node->children[0]->kind == AST_SET;
    if (is_plain || is_run || node->kind == AST_SET) {
        if (!closes_run(finder, node))
            return false;
        struct bit_step *step = &program->steps[program->step_count - 1];
        step->length += lengths.least;
        if (lengths_are_fixed(lengths))
            return true;
        if (!is_run || node->lazy || !bytes_of_set(finder, node->children[0], &finder->open_run) ||
            byteset_is_empty(&finder->open_run))
            return false;
        step->run = class_of_bytes(program, &finder->open_run);
        step->longest_run = node->max - node->min;
        return true;
    }
    size_t copies = node->kind == AST_REPEAT ? node->min : 1;
    bool is_sequence = node->kind == AST_CONCAT || node->kind == AST_GROUP ||
                       (node->kind == AST_REPEAT && node->min == node->max && copies <= MOST_BIT_STEPS);
    for (size_t i = 0; is_sequence && i < copies * node->count; i++)
        is_sequence = add_steps(finder, node->children[i % node->count]);
    return is_sequence;
}

static void find_steps(const struct plan_request *request, struct bit_program *program)
{
    const struct part *part = request->part;
    program->step_count = 1;
    if (part->kind == PART_BACKTRACKING || part->program.saves || part->rules.count != 1 ||
        !add_steps(&(struct step_finder){request, program}, part->rules.items[0].tree) ||
        program->steps[0].length == 0)
        program->step_count = 0;
}

bool bit_program_compile(const struct plan_request *request, bool wide, struct bit_program *program)
{
    *program = (struct bit_program){.exact = true};
    struct compiler compiler = {request, program, wide, false};
    add_fixed_classes(request, program);
    program->root = compile(&compiler, request->tree, 0);
    /* One range is quicker to scan for than many separate bytes. */
    if (byteset_count(&program->exceptions) > 16)
        byteset_add_range(&program->exceptions, 0x80, 0xff);
    if (program->root && request->wants_starts && !wide)
        find_steps(request, program);
    bool suits = program->root && program->operations <= MOST_OPERATIONS &&
                 program->classes.count <= MOST_CLASSES + BIT_WORDS && (!wide || compiler.needs_wide) &&
                 !request->syntax->traits.newline_anchors;
    if (!suits)
        bit_program_free(program);
    return suits;
}

void bit_program_free(struct bit_program *program)
{
    arena_free(&program->arena);
    vec_free(&program->classes);
}
