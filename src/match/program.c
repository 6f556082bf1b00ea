#include "match/program.h"

struct compiler {
    struct program *program;
    uint32_t loop;
};

static uint32_t here(const struct compiler *compiler)
{
    return (uint32_t)compiler->program->code.count;
}

static struct instruction *at(const struct compiler *compiler, uint32_t address)
{
    return &compiler->program->code.items[address];
}

static uint32_t emit(struct compiler *compiler, enum opcode opcode, uint32_t value, uint32_t other)
{
    struct program *program = compiler->program;
    vec_push(&program->code, (struct instruction){(uint8_t)opcode, value, other,
                                                  (uint32_t)program->memo_width, compiler->loop});
    if (opcode == OP_SPLIT || opcode == OP_RUN)
        program->memo_width += 1 + (compiler->loop ? program->loops.items[compiler->loop - 1].depth : 0);
    return here(compiler) - 1;
}

static void aim_split(const struct compiler *compiler, uint32_t split, uint32_t again, uint32_t leave,
                      bool lazy)
{
    at(compiler, split)->value = lazy ? leave : again;
    at(compiler, split)->other = lazy ? again : leave;
}

static void compile(struct compiler *compiler, const struct ast *node, bool behind);

/* One or more passes. As in Perl, an empty pass counts, and is the last. */
static void compile_loop(struct compiler *compiler, const struct ast *node)
{
    struct program *program = compiler->program;
    const struct ast *body = node->children[0];
    uint32_t top = here(compiler);
    uint32_t outer = compiler->loop;
    uint32_t start = (uint32_t)program->registers;
    if (body->nullable) {
        program->registers++;
        emit(compiler, OP_SAVE, start, 0);
        vec_push(&program->loops,
                 (struct loop){start, outer, outer ? program->loops.items[outer - 1].depth + 1 : 1});
        compiler->loop = (uint32_t)program->loops.count;
    }
    compile(compiler, body, false);
    compiler->loop = outer;
    if (body->nullable)
        emit(compiler, OP_PROGRESS, start, here(compiler) + 2);
    uint32_t split = emit(compiler, OP_SPLIT, 0, 0);
    aim_split(compiler, split, top, split + 1, node->lazy);
}

static void compile_repeat(struct compiler *compiler, const struct ast *node)
{
    const struct ast *body = node->children[0];
    bool endless = node->max == REPEAT_UNBOUNDED;
    bool is_run = endless && body->kind == AST_SET && !node->lazy;
    for (uint32_t i = endless && !is_run ? 1 : 0; i < node->min; i++)
        compile(compiler, body, false);
    if (is_run) {
        emit(compiler, OP_RUN, body->value, 0);
        return;
    }
    /* Until the end is known, each split points to the one before. */
    uint32_t splits = UINT32_MAX;
    for (uint32_t i = node->min; i < (endless ? 1 : node->max); i++) {
        splits = emit(compiler, OP_SPLIT, splits, 0);
        if (!endless)
            compile(compiler, body, false);
    }
    if (endless)
        compile_loop(compiler, node);
    while (splits != UINT32_MAX) {
        uint32_t split = splits;
        splits = at(compiler, split)->value;
        aim_split(compiler, split, split + 1, here(compiler), node->lazy);
    }
}

static void compile_alternatives(struct compiler *compiler, const struct ast *node, bool behind)
{
    uint32_t jumps = UINT32_MAX;
    if (node->count == 0)
        emit(compiler, OP_ASSERT, 0, 0);
    for (size_t i = 0; i < node->count; i++) {
        bool last = i + 1 == node->count;
        uint32_t split = last ? 0 : emit(compiler, OP_SPLIT, here(compiler) + 1, 0);
        compile(compiler, node->children[i], behind);
        if (!last) {
            jumps = emit(compiler, OP_JUMP, jumps, 0);
            at(compiler, split)->other = here(compiler);
        }
    }
    while (jumps != UINT32_MAX) {
        uint32_t jump = jumps;
        jumps = at(compiler, jump)->value;
        at(compiler, jump)->value = here(compiler);
    }
}

/* With `behind`, the node is to end here, so each of its alternatives first steps back by its length. */
static void compile(struct compiler *compiler, const struct ast *node, bool behind)
{
    if (behind && node->kind != AST_ALTERNATE)
        emit(compiler, OP_BACK, (uint32_t)ast_fixed_length(node), 0);
    uint32_t mark;
    switch (node->kind) {
    case AST_SET:
    case AST_ASSERT:
        emit(compiler, node->kind == AST_SET ? OP_SET : OP_ASSERT, node->value, 0);
        break;
    case AST_CONCAT:
        for (size_t i = 0; i < node->count; i++)
            compile(compiler, node->children[i], false);
        break;
    case AST_ALTERNATE:
        compile_alternatives(compiler, node, behind);
        break;
    case AST_REPEAT:
        compile_repeat(compiler, node);
        break;
    case AST_GROUP:
        mark = (uint32_t)(2 * (compiler->program->syntax->groups.count + 1) + node->value);
        emit(compiler, OP_SAVE, mark, 0);
        compile(compiler, node->children[0], false);
        emit(compiler, OP_CLOSE, node->value, mark);
        break;
    case AST_BACKREF:
        emit(compiler, OP_BACKREF, node->value, node->caseless);
        break;
    case AST_KEEP:
        emit(compiler, OP_SAVE, 0, 0);
        break;
    default:
        mark = emit(compiler, node->kind == AST_LOOK ? OP_LOOK : OP_ATOMIC, node->negated, 0);
        compile(compiler, node->children[0], node->behind);
        emit(compiler, OP_MATCH, 0, 0);
        at(compiler, mark)->other = here(compiler);
    }
}

struct program *program_compile(const struct syntax *syntax, const struct ast *tree)
{
    struct program *program = memory_zeroed(1, sizeof *program);
    program->syntax = syntax;
    program->registers = 3 * (syntax->groups.count + 1);
    charmap_word_set(syntax->traits.word_edges ? syntax->charmap : (struct charmap){0}, &program->words);
    struct compiler compiler = {program, 0};
    compile(&compiler, tree, false);
    emit(&compiler, OP_MATCH, 0, 0);
    return program;
}

void program_free(struct program *program)
{
    if (!program)
        return;
    charset_pool_free(&program->words);
    vec_free(&program->code);
    vec_free(&program->loops);
    free(program);
}
