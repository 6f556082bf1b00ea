#include "algebra/looks.h"

#include "algebra/subsets.h"
#include "dfa/hopcroft.h"
#include "syntax/desugar.h"

#include <assert.h>

/* In an expression, the mark is a look-around of this number. */
#define MARK_NUMBER UINT32_MAX

enum { ALL_SIDES = (1 << SIDE_COUNT) - 1 };

struct look {
    uint32_t number;
    bool negated;
    struct dfa dfa; /* minimal, over the symbols and then the mark */
};

typedef VEC(struct look) look_vec;

struct remover {
    struct regex_pool *pool;
    const struct symbols *symbols;
    struct symbols marked; /* the same, with the mark last */
    regex_id anything;
    size_t max_states;
    struct error *error;
};

/* A state of the new NFA is a list of words. These come first. Then comes the state of each look-around's
 * DFA, and then the obligations, sorted: each is the index of a look-around and a state of its DFA. */
enum { WORD_STATE, WORD_SIDE_BEFORE, WORD_SIDES_AFTER, FIRST_LOOK_WORD };

struct product {
    const struct remover *remover;
    const look_vec *looks;
    struct intern states;
    struct nfa *made;
    id_vec places; /* for each state, its number in `made` */
    id_vec words;  /* the state that is being built */
};

static size_t first_obligation(const struct product *product)
{
    return FIRST_LOOK_WORD + product->looks->count;
}

static bool is_met(const struct look *look, uint32_t state)
{
    return look->dfa.accepting[state] != look->negated;
}

/* Adds an obligation to `words`, in sorted order, unless it can no longer fail. False if it can no longer be
 * met. */
static bool add_obligation(struct product *product, uint32_t index, uint32_t state)
{
    const struct look *look = &product->looks->items[index];
    id_vec *words = &product->words;
    bool is_settled = true;
    for (size_t symbol = 0; is_settled && symbol + 1 < look->dfa.symbol_count; symbol++)
        is_settled = dfa_moves(&look->dfa, state)[symbol] == state;
    if (is_settled)
        return is_met(look, state);
    size_t at = first_obligation(product);
    while (at < words->count &&
           (words->items[at] < index || (words->items[at] == index && words->items[at + 1] < state)))
        at += 2;
    if (at < words->count && words->items[at] == index && words->items[at + 1] == state)
        return true;
    vec_reserve(words, 2);
    memmove(words->items + at + 2, words->items + at, (words->count - at) * sizeof *words->items);
    words->items[at] = index;
    words->items[at + 1] = state;
    words->count += 2;
    return true;
}

static uint32_t place_of_words(struct product *product)
{
    uint32_t number =
        intern_add(&product->states, product->words.items, product->words.count * sizeof(uint32_t));
    if (number == product->places.count)
        vec_push(&product->places, nfa_add_state(product->made, (struct nfa_state){NFA_FAIL}));
    return product->places.items[number];
}

static void begin_words(struct product *product, const id_vec *from, size_t count, uint32_t state)
{
    product->words.count = 0;
    for (size_t i = 0; i < count; i++)
        vec_push(&product->words, i == WORD_STATE ? state : from->items[i]);
}

static void add_reading(struct product *product, uint32_t place, const id_vec *from, uint32_t next,
                        size_t symbol)
{
    const struct symbols *symbols = product->remover->symbols;
    enum side side = symbols->alphabet.classes.items[symbols->classes.items[symbol]].side;
    bool is_alive = from->items[WORD_SIDES_AFTER] >> side & 1;
    begin_words(product, from, first_obligation(product), next);
    product->words.items[WORD_SIDE_BEFORE] = side;
    product->words.items[WORD_SIDES_AFTER] = ALL_SIDES;
    for (size_t i = 0; i < product->looks->count; i++)
        product->words.items[FIRST_LOOK_WORD + i] =
            dfa_moves(&product->looks->items[i].dfa, from->items[FIRST_LOOK_WORD + i])[symbol];
    for (size_t at = first_obligation(product); is_alive && at < from->count; at += 2)
        is_alive = add_obligation(
            product, from->items[at],
            dfa_moves(&product->looks->items[from->items[at]].dfa, from->items[at + 1])[symbol]);
    if (is_alive)
        nfa_add_move(product->made, place, symbols->sets.items[symbol], place_of_words(product));
}

static void add_look(struct product *product, uint32_t place, const id_vec *from, uint32_t number)
{
    if (number == MARK_NUMBER) {
        nfa_add_move(product->made, place, vec_last(&product->remover->marked.sets), place_of_words(product));
        return;
    }
    uint32_t index = 0;
    while (product->looks->items[index].number != number)
        index++;
    const struct dfa *dfa = &product->looks->items[index].dfa;
    if (add_obligation(product, index,
                       dfa_moves(dfa, from->items[FIRST_LOOK_WORD + index])[dfa->symbol_count - 1]))
        nfa_add_move(product->made, place, NFA_NO_SET, place_of_words(product));
}

static bool may_end(const struct product *product, const id_vec *words)
{
    bool may = words->items[WORD_SIDES_AFTER] >> SIDE_EDGE & 1;
    for (size_t at = first_obligation(product); at < words->count; at += 2)
        may &= is_met(&product->looks->items[words->items[at]], words->items[at + 1]);
    return may;
}

static void add_moves(struct product *product, uint32_t place, const id_vec *from, struct nfa_state state,
                      uint32_t end)
{
    const struct symbols *symbols = product->remover->symbols;
    begin_words(product, from, from->count, state.next);
    if (state.kind == NFA_ASSERT)
        product->words.items[WORD_SIDES_AFTER] &= state.value >> SIDE_COUNT * from->items[WORD_SIDE_BEFORE];
    if (state.kind == NFA_ASSERT || state.kind == NFA_EMPTY || state.kind == NFA_SPLIT)
        nfa_add_move(product->made, place, NFA_NO_SET, place_of_words(product));
    if (state.kind == NFA_SPLIT) {
        begin_words(product, from, from->count, state.value);
        nfa_add_move(product->made, place, NFA_NO_SET, place_of_words(product));
    } else if (state.kind == NFA_LOOK) {
        add_look(product, place, from, state.value);
    } else if (state.kind == NFA_ACCEPT && may_end(product, from)) {
        nfa_add_move(product->made, place, NFA_NO_SET, end);
    }
    for (size_t symbol = 0; state.kind == NFA_SET && symbol < symbols->classes.count; symbol++)
        if (charset_has(charset_get(symbols->charsets, state.value),
                        symbols->alphabet.classes.items[symbols->classes.items[symbol]].first))
            add_reading(product, place, from, state.next, symbol);
}

static bool make_product(const struct remover *remover, const look_vec *looks, regex_id expression,
                         struct nfa *made)
{
    struct nfa nfa = nfa_from_regex(remover->pool, expression);
    struct product product = {remover, looks, .made = made};
    id_vec from = {0};
    uint32_t end =
        nfa_add_state(made, (struct nfa_state){NFA_ASSERT, .value = ASSERT_END,
                                               .next = nfa_add_state(made, (struct nfa_state){NFA_ACCEPT})});
    vec_push(&product.words, nfa.start);
    vec_push(&product.words, SIDE_EDGE);
    vec_push(&product.words, ALL_SIDES);
    for (size_t i = 0; i < looks->count; i++)
        vec_push(&product.words, looks->items[i].dfa.start);
    made->start = nfa_add_state(
        made, (struct nfa_state){NFA_ASSERT, .value = ASSERT_START, .next = place_of_words(&product)});
    for (size_t done = 0; done < product.places.count && product.places.count <= remover->max_states;
         done++) {
        struct slice key = product.states.keys.items[done];
        from.count = 0;
        assert(key.size >= FIRST_LOOK_WORD * sizeof(uint32_t));
        for (size_t at = 0; at < key.size; at += sizeof(uint32_t)) {
            uint32_t word;
            memcpy(&word, key.bytes + at, sizeof word);
            vec_push(&from, word);
        }
        add_moves(&product, product.places.items[done], &from, nfa.states.items[from.items[WORD_STATE]], end);
    }
    bool fits = product.places.count <= remover->max_states;
    intern_free(&product.states);
    vec_free(&product.places);
    vec_free(&product.words);
    vec_free(&from);
    nfa_free(&nfa);
    return fits || too_many_states(remover->max_states, remover->error);
}

static bool remove_looks(const struct remover *remover, const struct ast *cover, regex_id before,
                         regex_id after, struct nfa *made);

/* Makes the DFA of each look-around that is not inside another. */
static bool gather_looks(const struct remover *remover, const struct ast *node, look_vec *looks)
{
    bool good = true;
    for (size_t i = 0; good && node->kind != AST_LOOK && node->features & HAS_LOOK && i < node->count; i++)
        good = gather_looks(remover, node->children[i], looks);
    if (node->kind != AST_LOOK)
        return good;
    regex_id mark = regex_look(remover->pool, MARK_NUMBER);
    regex_id before = node->behind ? remover->anything : regex_concat(remover->pool, remover->anything, mark);
    regex_id after = node->behind ? regex_concat(remover->pool, mark, remover->anything) : remover->anything;
    struct nfa nfa;
    struct dfa dfa;
    good = remove_looks(remover, node->children[0], before, after, &nfa) &&
           dfa_from_nfa(&nfa, &remover->marked, remover->max_states, &dfa, remover->error);
    nfa_free(&nfa);
    if (good) {
        vec_push(looks, (struct look){node->value, node->negated, dfa_minimize(&dfa)});
        dfa_free(&dfa);
    }
    return good;
}

static bool remove_looks(const struct remover *remover, const struct ast *cover, regex_id before,
                         regex_id after, struct nfa *made)
{
    struct regex_pool *pool = remover->pool;
    look_vec looks = {0};
    *made = (struct nfa){.charsets = pool->charsets};
    bool good =
        gather_looks(remover, cover, &looks) &&
        make_product(remover, &looks,
                     regex_concat(pool, before, regex_concat(pool, desugar(pool, cover), after)), made);
    while (looks.count)
        dfa_free(&vec_pop(&looks).dfa);
    vec_free(&looks);
    return good;
}

bool nfa_without_looks(struct regex_pool *pool, const struct ast *cover, bool anywhere,
                       const struct symbols *symbols, size_t max_states, struct nfa *nfa, struct error *error)
{
    range_vec all = {0};
    ranges_negate(&all, SYMBOL_LAST);
    struct remover remover = {pool,
                              symbols,
                              {symbols->charsets, symbols->alphabet},
                              regex_star(pool, regex_set(pool, charset_from_ranges(pool->charsets, &all))),
                              max_states,
                              error};
    for (size_t i = 0; i <= symbols->classes.count; i++) {
        bool is_mark = i == symbols->classes.count;
        vec_push(&remover.marked.classes,
                 is_mark ? alphabet_class_of(&symbols->alphabet, SYMBOL_MARK) : symbols->classes.items[i]);
        vec_push(&remover.marked.sets,
                 is_mark ? charset_from_symbol(pool->charsets, SYMBOL_MARK) : symbols->sets.items[i]);
    }
    regex_id around = anywhere ? remover.anything : REGEX_EPSILON;
    bool good = remove_looks(&remover, cover, around, around, nfa);
    vec_free(&remover.marked.classes);
    vec_free(&remover.marked.sets);
    return good;
}
