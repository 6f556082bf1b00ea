#include "match/bit_program.h"

#include "match/byte_form.h"
#include "match/compiled.h"

enum { MOST_CLASSES = 40, MOST_OPERATIONS = 400 };

struct compiler {
    const struct plan_request *request;
    struct bit_program *program;
    bool wide;
    bool needs_wide; /* some character may be of several bytes */
};

static uint32_t add_class(struct bit_program *program, const struct byteset *members, bool shared)
{
    size_t i = shared ? BIT_WORDS : program->classes.count;
    while (i < program->classes.count &&
           memcmp(&program->classes.items[i].members, members, sizeof *members) != 0)
        i++;
    if (i == program->classes.count)
        vec_push(&program->classes, byte_class_of(members));
    return (uint32_t)i;
}

static struct bit_node *make(struct compiler *compiler, struct bit_node node)
{
    return arena_copy(&compiler->program->arena, &node, sizeof node);
}

static size_t doublings(uint32_t count)
{
    return count < 3 ? count : 2 * (size_t)(32 - __builtin_clz(count)) + count / 32;
}

static struct bit_node *run_of(struct compiler *compiler, const struct byteset *class, uint32_t min,
                               uint32_t max)
{
    compiler->program->operations += doublings(min) + (max == REPEAT_UNBOUNDED ? 5 : doublings(max - min));
    return make(compiler,
                (struct bit_node){BIT_RUN, add_class(compiler->program, class, true), min, max, NULL, NULL});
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

/* Backwards, a character is its continuation bytes and then its first. */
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

static struct bit_node *compile_assertion(struct compiler *compiler, assertion table)
{
    struct bit_program *program = compiler->program;
    if (assertion_sees(table, SIDE_WORD) && compiler->request->matcher->syntax.charmap.utf8) {
        compiler->needs_wide = true;
        if (compiler->wide) {
            program->exact = false;
            return make(compiler, (struct bit_node){.operation = BIT_SEQUENCE});
        }
        byteset_add_range(&program->exceptions, 0x80, 0xff);
    }
    program->operations += 4;
    return make(compiler, (struct bit_node){.operation = BIT_ASSERT, .value = table});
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
    if (node->kind == AST_REPEAT && node->children[0]->kind == AST_SET)
        return compile_set(compiler, node->children[0]->value, node->min, node->max);

    struct bit_node *children = NULL; /* last first */
    for (size_t i = 0; i < node->count; i++) {
        struct bit_node *child = compile(compiler, node->children[i], depth + 1);
        if (!child)
            return NULL;
        child->sibling = children;
        children = child;
    }
    if (node->kind == AST_REPEAT)
        return program->operations > MOST_OPERATIONS
                   ? NULL
                   : repeat_of(compiler, children, node->min, node->max, operations);
    program->operations += node->kind == AST_ALTERNATE ? node->count : 0;
    return make(compiler, (struct bit_node){.operation = node->kind == AST_CONCAT ? BIT_SEQUENCE : BIT_CHOICE,
                                            .child = children});
}

static void add_fixed_classes(const struct plan_request *request, struct bit_program *program)
{
    const struct alphabet *alphabet = &request->matcher->alphabet;
    struct byteset fixed[BIT_WORDS + 1] = {0};
    byteset_add(&fixed[BIT_TERMINATORS], request->ending.terminator);
    byteset_add(&fixed[BIT_CRS], '\r');
    for (unsigned byte = 0; byte < (alphabet->utf8 ? 128 : 256); byte++)
        if (alphabet->classes.items[alphabet->direct[byte]].side == SIDE_WORD)
            byteset_add(&fixed[BIT_WORDS], (uint8_t)byte);
    for (size_t i = 0; i < COUNT_OF(fixed); i++)
        add_class(program, &fixed[i], false);
}

bool bit_program_compile(const struct plan_request *request, bool wide, struct bit_program *program)
{
    *program = (struct bit_program){.exact = true};
    struct compiler compiler = {request, program, wide, false};
    add_fixed_classes(request, program);
    program->root = compile(&compiler, request->tree, 0);
    /* One range is quicker to look for than the exact first bytes. */
    if (byteset_count(&program->exceptions) > 16)
        byteset_add_range(&program->exceptions, 0x80, 0xff);
    bool suits = program->root && program->operations <= MOST_OPERATIONS && (!wide || compiler.needs_wide) &&
                 !request->matcher->syntax.traits.newline_anchors;
    if (!suits)
        bit_program_free(program);
    return suits;
}

void bit_program_free(struct bit_program *program)
{
    arena_free(&program->arena);
    vec_free(&program->classes);
}
