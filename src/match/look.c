#include "match/look.h"

#include "dfa/run.h"
#include "syntax/cover.h"
#include "syntax/desugar.h"

/* A run from a position is charged this many bytes for starting. */
enum { COST_OF_A_RUN = 4 };

struct look_state {
    struct lazy_dfa outward; /* reads away from a position */
    struct lazy_dfa inward;  /* reads the whole line, towards the positions */
    size_t line_number;      /* the line that the members below are about */
    size_t spent;
    bool has_bits;
    VEC(uint64_t) bits;
};

/* Adds the symbols that a match of `node` can start with, or with `last` those that it can end with. */
static void add_nearest(const struct syntax *syntax, const struct ast *node, bool last, range_vec *ranges)
{
    if (node->kind == AST_SET) {
        const struct charset *set = charset_get(&syntax->charsets, node->value);
        ranges_add_all(ranges, set->ranges, set->count);
    }
    for (size_t i = 0; node->kind != AST_LOOK && i < node->count; i++) {
        const struct ast *child = node->children[last ? node->count - 1 - i : i];
        add_nearest(syntax, child, last, ranges);
        if (node->kind == AST_CONCAT && !child->nullable)
            break;
    }
}

static void compile_body(struct look *look, struct syntax *syntax, struct regex_pool *pool)
{
    const struct ast *body = look->node->children[0];
    range_vec nearest = {0};
    add_nearest(syntax, body, look->node->behind, &nearest);
    look->nearest = charset_from_ranges(&syntax->charsets, &nearest);
    look->has_nearest = !body->nullable;
    look->is_one_symbol = body->kind == AST_SET;
    if (look->is_one_symbol)
        return;
    look->forward = nfa_for_search(pool, desugar(pool, body));
    look->reversed = nfa_for_search(pool, desugar(pool, ast_reversed(syntax, body)));
}

void look_table_add(struct look_table *table, struct syntax *syntax, struct regex_pool *pool,
                    const struct ast *cover, const struct alphabet *alphabet)
{
    if (cover->kind == AST_LOOK || cover->kind == AST_SAME_SYMBOL) {
        while (table->looks.count <= cover->value)
            vec_push(&table->looks, NULL);
        if (table->looks.items[cover->value])
            return;
        struct look *look = table->looks.items[cover->value] = memory_zeroed(1, sizeof *look);
        *look = (struct look){cover, alphabet};
        table->used++;
        if (cover->kind == AST_LOOK)
            compile_body(look, syntax, pool);
    }
    for (size_t i = 0; cover->features & HAS_LOOK && i < cover->count; i++)
        look_table_add(table, syntax, pool, cover->children[i], alphabet);
}

void look_table_free(struct look_table *table)
{
    for (size_t i = 0; i < table->looks.count; i++) {
        struct look *look = table->looks.items[i];
        if (look) {
            nfa_free(&look->forward);
            nfa_free(&look->reversed);
        }
        free(look);
    }
    vec_free(&table->looks);
}

static enum look_outcome decide_by_symbol(const struct oracle *base, uint32_t number, uint32_t symbol,
                                          bool backwards)
{
    const struct look_oracle *oracle = (const struct look_oracle *)base;
    const struct look *look = oracle->table->looks.items[number];
    if (!look->has_nearest || look->node->behind != backwards)
        return LOOK_UNDECIDED;
    bool fits =
        symbol != NO_SYMBOL && charset_has(charset_get(&oracle->syntax->charsets, look->nearest), symbol);
    if (fits && !look->is_one_symbol)
        return LOOK_UNDECIDED;
    return fits != look->node->negated ? LOOK_HOLDS : LOOK_FAILS;
}

static uint32_t symbol_beside(const struct look_oracle *oracle, size_t at, bool before)
{
    struct slice line = oracle->line;
    uint32_t symbol = NO_SYMBOL;
    if (before && at > 0)
        symbol_before(oracle->syntax->charmap.utf8, line.bytes + at, at, &symbol);
    if (!before && at < line.size)
        symbol_at(oracle->syntax->charmap.utf8, line.bytes + at, line.size - at, &symbol);
    return symbol;
}

static bool is_same_symbol(const struct look_oracle *oracle, const struct ast *node, size_t at)
{
    struct charmap map = oracle->syntax->charmap;
    uint32_t next = symbol_beside(oracle, at, false);
    uint32_t earlier = NO_SYMBOL;
    for (uint32_t left = node->min; left > 0; left--) {
        if (at == 0 || next == NO_SYMBOL)
            return false;
        at -= symbol_before(map.utf8, oracle->line.bytes + at, at, &earlier);
    }
    return next == earlier ||
           (node->caseless && charmap_case_leader(map, next) == charmap_case_leader(map, earlier));
}

static struct lazy_dfa *dfa_of(struct look_oracle *oracle, const struct look *look, struct lazy_dfa *lazy,
                               enum dfa_goal goal, bool backwards)
{
    if (!lazy->alphabet) {
        lazy_init(lazy, backwards ? &look->reversed : &look->forward, look->alphabet, goal, oracle->budget);
        lazy->oracle = &oracle->oracle;
        lazy->backwards = backwards;
    }
    return lazy;
}

static bool has_bit(const struct look_state *state, size_t at)
{
    return state->bits.items[at / 64] >> at % 64 & 1;
}

/* Whether the look-around's body matches at `at`, in a line whose bits have not been computed yet. */
static bool body_matches(struct look_oracle *oracle, const struct look *look, size_t at)
{
    struct look_state **place = &oracle->states[look->node->value];
    if (!*place)
        *place = memory_zeroed(1, sizeof **place);
    struct look_state *state = *place;
    struct slice line = oracle->line;
    bool behind = look->node->behind;
    if (state->line_number != oracle->line_number) {
        state->line_number = oracle->line_number;
        state->spent = 0;
        state->has_bits = false;
    }
    if (state->spent <= line.size) {
        size_t read = 0;
        bool matches =
            dfa_matches_from(dfa_of(oracle, look, &state->outward, DFA_FROM_START, behind), line, at, &read);
        state->spent += read + COST_OF_A_RUN;
        oracle->bytes_read += read;
        return matches;
    }
    vec_reserve(&state->bits, line.size / 64 + 1);
    dfa_mark_ends(dfa_of(oracle, look, &state->inward, DFA_EVERY_END, !behind), line,
                  (struct span){0, line.size}, state->bits.items);
    state->has_bits = true;
    oracle->bytes_read += line.size;
    return has_bit(state, at);
}

static bool holds(struct oracle *base, uint32_t number, size_t at)
{
    struct look_oracle *oracle = (struct look_oracle *)base;
    const struct look *look = oracle->table->looks.items[number];
    const struct ast *node = look->node;
    if (node->kind == AST_SAME_SYMBOL)
        return is_same_symbol(oracle, node, at);
    const struct look_state *state = oracle->states[number];
    if (state && state->has_bits && state->line_number == oracle->line_number)
        return has_bit(state, at) != node->negated;
    enum look_outcome outcome =
        decide_by_symbol(base, number, symbol_beside(oracle, at, node->behind), node->behind);
    return outcome == LOOK_UNDECIDED ? body_matches(oracle, look, at) != node->negated
                                     : outcome == LOOK_HOLDS;
}

void look_oracle_init(struct look_oracle *oracle, const struct look_table *table, const struct syntax *syntax,
                      size_t budget)
{
    *oracle = (struct look_oracle){{holds, decide_by_symbol}, table, syntax, budget};
    if (table->used)
        oracle->states = memory_zeroed(table->looks.count, sizeof(struct look_state *));
}

void look_oracle_free(struct look_oracle *oracle)
{
    for (size_t i = 0; i < oracle->table->looks.count; i++) {
        struct look_state *state = oracle->states[i];
        if (state) {
            lazy_free(&state->outward);
            lazy_free(&state->inward);
            vec_free(&state->bits);
        }
        free(state);
    }
    free(oracle->states);
}
