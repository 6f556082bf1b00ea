#include "algebra/minimize.h"

#include "algebra/grid.h"
#include "algebra/table_print.h"

void blocks_print(byte_vec *out, const uint32_t *block_of, const struct intern *names)
{
    id_vec members = {0};
    for (uint32_t block = 0; block == 0 || members.count; block++) {
        members.count = 0;
        for (uint32_t state = 0; state < names->keys.count; state++)
            if (block_of[state] == block)
                vec_push(&members, state);
        if (members.count) {
            bytes_append_string(out, block ? " " : "");
            states_print(out, names, (struct cell){members.items, members.count}, ", ");
        }
    }
    vec_push(out, '\n');
    vec_free(&members);
}

uint32_t *dfa_partition_blocks(const struct dfa *dfa, const struct intern *names, byte_vec *out)
{
    uint32_t *block_of = memory_zeroed(dfa->state_count, sizeof *block_of);
    uint32_t *signature = memory_zeroed(dfa->symbol_count + 1, sizeof *signature);
    for (size_t round = 0, blocks = 0, before = 1; blocks != before; round++) {
        /* States stay together if they are together now and each symbol takes them to one block. */
        uint32_t *refined = memory_zeroed(dfa->state_count, sizeof *refined);
        struct intern signatures = {0};
        for (uint32_t state = 0; state < dfa->state_count; state++) {
            signature[0] = round ? block_of[state] : dfa->accepting[state];
            for (size_t symbol = 0; symbol < dfa->symbol_count; symbol++)
                signature[symbol + 1] = block_of[dfa_moves(dfa, state)[symbol]];
            refined[state] = intern_add(&signatures, signature, (dfa->symbol_count + 1) * sizeof *signature);
        }
        before = blocks;
        blocks = signatures.keys.count;
        intern_free(&signatures);
        free(block_of);
        block_of = refined;
        if (names) {
            bytes_printf(out, "# %zu-equivalence%s: ", round, blocks == before ? ", unchanged" : "");
            blocks_print(out, block_of, names);
        }
    }
    free(signature);
    return block_of;
}

/* For each pair, one more than the length of the shortest string that tells them apart; 0 if none does. */
struct pairs {
    const struct dfa *dfa;
    uint32_t *marks;
};

static uint32_t *mark_of(const struct pairs *pairs, size_t a, size_t b)
{
    return &pairs->marks[size_max(a, b) * pairs->dfa->state_count + size_min(a, b)];
}

static bool is_told_apart(const struct pairs *pairs, uint32_t a, uint32_t b, uint32_t round)
{
    const struct dfa *dfa = pairs->dfa;
    for (size_t symbol = 0; round > 0 && symbol < dfa->symbol_count; symbol++)
        if (*mark_of(pairs, dfa_moves(dfa, a)[symbol], dfa_moves(dfa, b)[symbol]) == round)
            return true;
    return dfa->accepting[a] != dfa->accepting[b];
}

static void print_pairs(const struct pairs *pairs, const struct intern *names, byte_vec *out)
{
    uint32_t count = pairs->dfa->state_count;
    bytes_append_string(
        out, "# for each pair, the length of the shortest string that tells them apart; = if none does\n");
    struct grid grid = {.columns = count + 1};
    for (uint32_t row = 1; row <= count; row++) {
        grid_add(&grid, slice_of("#"));
        grid_add(&grid, row < count ? names->keys.items[row] : slice_of(""));
        for (uint32_t column = 0; column + 1 < count; column++) {
            uint32_t mark = column < row && row < count ? *mark_of(pairs, row, column) : 0;
            if (mark)
                bytes_append_number(&grid.text, mark - 1, 0);
            grid_add(&grid,
                     row == count ? names->keys.items[column] : slice_of(mark || column >= row ? "" : "="));
        }
    }
    grid_print(&grid, out);
}

uint32_t *dfa_pair_blocks(const struct dfa *dfa, const struct intern *names, byte_vec *out)
{
    uint32_t count = dfa->state_count;
    struct pairs pairs = {dfa, memory_zeroed((size_t)count * count, sizeof(uint32_t))};
    for (uint32_t round = 0, marked = 1; marked; round++) {
        marked = 0;
        for (uint32_t a = 0; a < count; a++) {
            for (uint32_t b = 0; b < a; b++) {
                if (!*mark_of(&pairs, a, b) && is_told_apart(&pairs, a, b, round)) {
                    *mark_of(&pairs, a, b) = round + 1;
                    marked++;
                }
            }
        }
    }
    if (names && count > 1)
        print_pairs(&pairs, names, out);
    uint32_t *block_of = memory_zeroed(count, sizeof *block_of);
    for (uint32_t state = 0; state < count; state++)
        while (*mark_of(&pairs, state, block_of[state]))
            block_of[state]++;
    free(pairs.marks);
    dfa_order_blocks(block_of, count);
    return block_of;
}
