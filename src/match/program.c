#include "match/program.h"

#include "syntax/measure.h"

#define END_OF_LIST UINT32_MAX

/* A stack of the groups and bodies that are open, which (*ACCEPT) has to close. */
struct open_group {
    const struct open_group *outer;
    struct instruction closer;
    bool is_limit; /* it is a look-around: (*ACCEPT) closes nothing further out, and goes on after it */
};

struct compiler {
    struct program_request request;
    struct program program;
    bool *captured; /* by slot, from `first_slot` */
    uint32_t loop_depth;

    /* For the verbs. */
    const struct open_group *open_group;
    uint32_t accepts; /* the list of jumps to the end of the look-around, subroutine or pattern */
    uint32_t scope;   /* the register of the alternative that (*THEN) abandons */

    uint32_t *subroutines; /* by slot, from `first_slot`: the subroutine's address, once it has one */
};

static void compile(struct compiler *compiler, const struct ast *node);

static uint32_t here(const struct compiler *compiler)
{
    return (uint32_t)compiler->program.code.count;
}

static struct instruction *at(const struct compiler *compiler, uint32_t address)
{
    return &compiler->program.code.items[address];
}

static uint32_t emit(struct compiler *compiler, struct instruction instruction)
{
    struct program *program = &compiler->program;
    if (instruction.opcode == OP_SPLIT) {
        instruction.mark = (uint32_t)program->mark_count;
        program->mark_count += 1 + compiler->loop_depth;
    }
    program->saves |= instruction.opcode == OP_SAVE;
    vec_push(&program->code, instruction);
    return here(compiler) - 1;
}

#define EMIT(compiler, ...) emit(compiler, (struct instruction){__VA_ARGS__})

static uint32_t new_register(struct compiler *compiler)
{
    return (uint32_t)compiler->program.register_count++;
}

/* The register of a group's start. Its end's is the next. */
static uint32_t bounds_of(const struct compiler *compiler, uint32_t slot)
{
    return 2 * (slot - (uint32_t)compiler->program.first_slot + 1);
}

/* Until their target is known, forward jumps form a linked list: each holds the address of the one before.
 * This aims them all at the next instruction. */
static void aim_jumps_here(const struct compiler *compiler, uint32_t jumps)
{
    while (jumps != END_OF_LIST) {
        struct instruction *jump = at(compiler, jumps);
        jumps = jump->value;
        jump->value = here(compiler);
    }
}

static void aim_split(const struct compiler *compiler, uint32_t split, uint32_t again, uint32_t leave,
                      bool lazy)
{
    at(compiler, split)->value = lazy ? leave : again;
    at(compiler, split)->other = lazy ? again : leave;
}

/* One or more passes of a loop. As in Perl, a pass that matches nothing counts, and ends the loop. */
static void compile_loop(struct compiler *compiler, const struct ast *node)
{
    const struct ast *body = node->children[0];
    uint32_t top = here(compiler);
    uint32_t start = body->nullable ? new_register(compiler) : 0;
    if (body->nullable)
        EMIT(compiler, OP_LOOP, .value = start);
    compiler->loop_depth += body->nullable;
    compile(compiler, body);
    compiler->loop_depth -= body->nullable;
    if (body->nullable)
        EMIT(compiler, OP_PROGRESS, .value = start, .other = here(compiler) + 2);
    uint32_t split = EMIT(compiler, OP_SPLIT);
    aim_split(compiler, split, top, split + 1, node->lazy);
}

static void compile_repeat(struct compiler *compiler, const struct ast *node)
{
    const struct ast *body = node->children[0];
    if (body->kind == AST_SET && compiler->request.for_backtracker) {
        EMIT(compiler, node->lazy ? OP_LAZY_RUN : OP_RUN, .value = body->value, .min = node->min,
             .max = node->max);
        return;
    }
    bool endless = node->max == REPEAT_UNBOUNDED;
    for (uint32_t i = endless; i < node->min; i++)
        compile(compiler, body);
    uint32_t splits = END_OF_LIST;
    uint32_t chain = body->kind == AST_SET && !endless ? here(compiler) + 1 : 0;
    for (uint32_t i = node->min; i < (endless ? 1 : node->max); i++) {
        splits = EMIT(compiler, OP_SPLIT, .value = splits, .chain = chain);
        if (!endless)
            compile(compiler, body);
    }
    if (endless)
        compile_loop(compiler, node);
    while (splits != END_OF_LIST) {
        uint32_t split = splits;
        splits = at(compiler, split)->value;
        aim_split(compiler, split, split + 1, here(compiler), node->lazy);
    }
}

/* One alternative, which is the scope of any (*THEN) inside it. With `behind` it must end at the current
 * position, so it first steps back by its length. */
static void compile_branch(struct compiler *compiler, const struct ast *node, bool behind)
{
    uint32_t outer_scope = compiler->scope;
    if (node->features & HAS_THEN)
        EMIT(compiler, OP_SCOPE, .value = compiler->scope = new_register(compiler));
    struct lengths lengths =
        behind ? ast_lengths(compiler->request.syntax, node, false) : (struct lengths){0};
    /* An accented letter may be one symbol or two, so the length is not always known. */
    uint32_t end = lengths_are_fixed(lengths) ? 0 : new_register(compiler);
    if (end)
        EMIT(compiler, OP_SAVE, .value = end);
    if (behind)
        EMIT(compiler, OP_BACK, .min = (uint32_t)size_min(lengths.least, UINT32_MAX),
             .max = (uint32_t)size_min(lengths.most, UINT32_MAX));
    compile(compiler, node);
    if (end)
        EMIT(compiler, OP_AT, .value = end);
    compiler->scope = outer_scope;
}

static void compile_alternatives(struct compiler *compiler, const struct ast *node, bool behind)
{
    if (node->kind != AST_ALTERNATE) {
        compile_branch(compiler, node, behind);
        return;
    }
    uint32_t jumps = END_OF_LIST;
    if (node->count == 0)
        EMIT(compiler, OP_ASSERT, .value = 0);
    for (size_t i = 0; i < node->count; i++) {
        bool last = i + 1 == node->count;
        uint32_t split = last ? 0 : EMIT(compiler, OP_SPLIT, .value = here(compiler) + 1);
        compile_alternatives(compiler, node->children[i], behind);
        if (!last) {
            jumps = EMIT(compiler, OP_JUMP, .value = jumps);
            at(compiler, split)->other = here(compiler);
        }
    }
    aim_jumps_here(compiler, jumps);
}

static void compile_group(struct compiler *compiler, const struct ast *node)
{
    if (!compiler->captured[node->value - compiler->program.first_slot]) {
        compile(compiler, node->children[0]);
        return;
    }
    /* A reference inside the group must still see the previous capture. So the backtracker saves the start in
     * another register, and copies it when the group closes. */
    uint32_t bounds = bounds_of(compiler, node->value);
    bool aside = compiler->request.for_backtracker;
    uint32_t start = aside ? bounds / 2 - 1 + (uint32_t)program_bound_count(&compiler->program) : bounds;
    struct open_group open_group = {compiler->open_group,
                                    aside ? (struct instruction){OP_CLOSE, .value = bounds, .other = start}
                                          : (struct instruction){OP_SAVE, .value = bounds + 1}};
    EMIT(compiler, OP_SAVE, .value = start);
    compiler->open_group = &open_group;
    compile(compiler, node->children[0]);
    compiler->open_group = open_group.outer;
    emit(compiler, open_group.closer);
}

/* The body of a look-around or an atomic group. Returns the address of its OP_ENTER. */
static uint32_t compile_body(struct compiler *compiler, const struct ast *node, enum body kind)
{
    uint32_t enter = EMIT(compiler, OP_ENTER, (uint8_t)kind);
    uint32_t outer_accepts = compiler->accepts;
    struct open_group open_group = {
        compiler->open_group, {OP_LEAVE, (uint8_t)kind, .value = enter}, kind != BODY_ATOMIC};
    compiler->open_group = &open_group;
    if (open_group.is_limit) {
        compiler->accepts = END_OF_LIST;
        compile_alternatives(compiler, node->children[0], node->behind);
        aim_jumps_here(compiler, compiler->accepts);
        compiler->accepts = outer_accepts;
    } else {
        compile(compiler, node->children[0]);
    }
    compiler->open_group = open_group.outer;
    emit(compiler, open_group.closer);
    at(compiler, enter)->other = here(compiler);
    return enter;
}

/* The slot after `slot` that the reference may also mean, or 0. */
static uint32_t next_slot(const struct compiler *compiler, const struct ast *reference, uint32_t slot)
{
    return reference->by_name && slot ? syntax_group(compiler->request.syntax, slot)->next_of_same_name : 0;
}

/* Of several groups with its name, a reference means the first that is set. */
static void compile_backref(struct compiler *compiler, const struct ast *node)
{
    uint32_t jumps = END_OF_LIST;
    for (uint32_t slot = node->value, next; slot; slot = next) {
        next = next_slot(compiler, node, slot);
        if (next) {
            EMIT(compiler, OP_IF_SET, .value = bounds_of(compiler, slot), .other = here(compiler) + 2);
            EMIT(compiler, OP_JUMP, .value = here(compiler) + 3);
        }
        EMIT(compiler, OP_BACKREF, node->caseless, .value = bounds_of(compiler, slot));
        if (next)
            jumps = EMIT(compiler, OP_JUMP, .value = jumps);
    }
    aim_jumps_here(compiler, jumps);
}

/* The tests jump, by their `other`, past whichever branch is compiled first. */
static void compile_condition(struct compiler *compiler, const struct ast *node)
{
    const struct ast *test = node->children[0];
    bool is_look = test->kind == AST_LOOK;
    uint32_t first_test = here(compiler);
    uint32_t slot = test->value;
    if (is_look) {
        compile_body(compiler, test, BODY_CONDITION);
    } else {
        do {
            EMIT(compiler, test->kind == AST_IF_SET ? OP_IF_SET : OP_IF_CALLED,
                 .value = test->kind == AST_IF_SET ? bounds_of(compiler, slot) : slot);
        } while ((slot = next_slot(compiler, test, slot)));
    }
    uint32_t tests_end = is_look ? first_test + 1 : here(compiler);
    bool yes_first = is_look && !test->negated;
    compile(compiler, node->children[yes_first ? 1 : 2]);
    uint32_t jump = EMIT(compiler, OP_JUMP, .value = END_OF_LIST);
    for (uint32_t address = first_test; address < tests_end; address++)
        at(compiler, address)->other = here(compiler);
    compile(compiler, node->children[yes_first ? 2 : 1]);
    aim_jumps_here(compiler, jump);
}

static void compile_verb(struct compiler *compiler, const struct ast *node)
{
    if (node->value != VERB_ACCEPT) {
        EMIT(compiler, OP_VERB, (uint8_t)node->value,
             .value = node->value == VERB_THEN ? compiler->scope : node->min);
        return;
    }
    for (const struct open_group *open_group = compiler->open_group; open_group && !open_group->is_limit;
         open_group = open_group->outer)
        emit(compiler, open_group->closer);
    compiler->accepts = EMIT(compiler, OP_JUMP, .value = compiler->accepts);
}

static void compile(struct compiler *compiler, const struct ast *node)
{
    switch (node->kind) {
    case AST_SET:
    case AST_ASSERT:
        EMIT(compiler, node->kind == AST_SET ? OP_SET : OP_ASSERT, .value = node->value);
        break;
    case AST_CONCAT:
        for (size_t i = 0; i < node->count; i++)
            compile(compiler, node->children[i]);
        break;
    case AST_ALTERNATE:
        compile_alternatives(compiler, node, false);
        break;
    case AST_REPEAT:
        compile_repeat(compiler, node);
        break;
    case AST_GROUP:
        compile_group(compiler, node);
        break;
    case AST_KEEP:
        EMIT(compiler, OP_SAVE, .value = 0);
        break;
    case AST_LOOK:
    case AST_SAME_SYMBOL:
        if (compiler->request.for_backtracker)
            compile_body(compiler, node, node->negated ? BODY_NOT : BODY_LOOK);
        else
            EMIT(compiler, OP_LOOK, .value = node->value);
        break;
    case AST_BACKREF:
        compile_backref(compiler, node);
        break;
    case AST_ATOMIC:
        compile_body(compiler, node, BODY_ATOMIC);
        break;
    case AST_CALL:
        EMIT(compiler, OP_CALL, .value = node->value);
        break;
    case AST_CONDITION:
        compile_condition(compiler, node);
        break;
    case AST_ORIGIN:
        EMIT(compiler, OP_ORIGIN);
        break;
    default:
        compile_verb(compiler, node);
    }
}

/* A whole pattern or a subroutine. (*ACCEPT) jumps to its end. */
static void compile_routine(struct compiler *compiler, const struct ast *tree)
{
    compiler->accepts = END_OF_LIST;
    compile_alternatives(compiler, tree, false);
    aim_jumps_here(compiler, compiler->accepts);
    if (compiler->request.for_backtracker)
        EMIT(compiler, OP_RETURN);
}

/* Each group that is called is compiled again after the program. The loop then reaches the calls within those
 * copies too. */
static void compile_subroutines(struct compiler *compiler)
{
    for (uint32_t address = 0; address < here(compiler); address++) {
        uint32_t slot = at(compiler, address)->value;
        if (at(compiler, address)->opcode != OP_CALL || slot == 0)
            continue;
        uint32_t *subroutine = &compiler->subroutines[slot - compiler->program.first_slot];
        if (!*subroutine) {
            *subroutine = here(compiler);
            compile_routine(compiler, syntax_group(compiler->request.syntax, slot)->body);
        }
        at(compiler, address)->other = *subroutine;
    }
}

static void widen_to_slots(const struct ast *node, struct span *slots)
{
    if (node->kind == AST_GROUP)
        *slots = (struct span){size_min(slots->start, node->value), size_max(slots->end, node->value + 1)};
    for (size_t i = 0; node->features & HAS_GROUP && i < node->count; i++)
        widen_to_slots(node->children[i], slots);
}

static void capture_referenced(struct compiler *compiler, const struct ast *node)
{
    if (node->kind == AST_BACKREF || node->kind == AST_IF_SET)
        for (uint32_t slot = node->value; slot; slot = next_slot(compiler, node, slot))
            compiler->captured[slot - compiler->program.first_slot] = true;
    for (size_t i = 0; node->features & HAS_REFERENCE && i < node->count; i++)
        capture_referenced(compiler, node->children[i]);
}

struct program program_compile(const struct program_request *request, const struct rule *rules, size_t count)
{
    struct compiler compiler = {.request = *request};
    struct program *program = &compiler.program;
    struct span slots = {SIZE_MAX, 0};
    for (size_t i = 0; i < count; i++)
        widen_to_slots(rules[i].tree, &slots);
    program->first_slot = slots.end ? slots.start : 1;
    program->slot_count = slots.end ? slots.end - slots.start : 0;
    program->register_count = program_bound_count(program) + program->slot_count;
    compiler.captured = memory_zeroed(program->slot_count, sizeof *compiler.captured);
    compiler.subroutines = memory_zeroed(program->slot_count, sizeof *compiler.subroutines);
    memset(compiler.captured, request->wants_groups, program->slot_count);
    for (size_t i = 0; i < count; i++) {
        bool last = i + 1 == count;
        vec_push(&program->rule_addresses, here(&compiler));
        uint32_t split = last ? 0 : EMIT(&compiler, OP_SPLIT, .value = here(&compiler) + 1);
        capture_referenced(&compiler, rules[i].tree);
        compile_routine(&compiler, rules[i].tree);
        EMIT(&compiler, OP_MATCH, .value = rules[i].number);
        if (!last)
            at(&compiler, split)->other = here(&compiler);
    }
    if (count == 0)
        EMIT(&compiler, OP_ASSERT, .value = 0);
    compile_subroutines(&compiler);
    if (!request->wants_groups && !request->for_backtracker)
        program->slot_count = 0;
    free(compiler.captured);
    free(compiler.subroutines);
    return compiler.program;
}

void program_free(struct program *program)
{
    vec_free(&program->code);
    vec_free(&program->rule_addresses);
}
