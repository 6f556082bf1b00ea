/* How a DFA runs look-around. A move that depends on look-around is stored as a small decision tree: each
 * node asks an oracle whether one look-around holds at the current position, and each leaf is the next state.
 *
 * The tree is built by recording the questions that the NFA's step asks while it computes the move. That is
 * sound because the step is deterministic: the same state, symbol and answers always lead to the same next
 * question. */
#pragma once

#include "base/vec.h"

#include <stdbool.h>

enum look_outcome { LOOK_FAILS, LOOK_HOLDS, LOOK_UNDECIDED };

#define NO_SYMBOL UINT32_MAX

/* Decides look-around in the line that is being read. */
struct oracle {
    bool (*holds)(struct oracle *oracle, uint32_t look, size_t at);

    /* Whether the one symbol after a position (before it, if `backwards`) decides the look-around there,
     * whatever the rest of the line is. At the line's edge the symbol is NO_SYMBOL. */
    enum look_outcome (*decide_by_symbol)(const struct oracle *oracle, uint32_t look, uint32_t symbol,
                                          bool backwards);
};

/* A link is 0 if nothing is known, QUESTION_LINK plus a node's index, or else a leaf that the DFA chose. */
#define QUESTION_LINK 0x80000000U

struct question {
    uint32_t look;
    uint32_t links[2]; /* where to go if the answer is false, and if it is true */
};

/* The trees of one DFA. A zeroed one is empty. */
struct questions {
    VEC(struct question) nodes;
    id_vec asked; /* the questions of the last step: each look-around's number, doubled, plus the answer */
};

/* The questions of one step, at the offset `at`, with `symbol` about to be read. */
struct inquiry {
    struct questions *questions;
    struct oracle *oracle;
    size_t at;
    uint32_t symbol;
    bool backwards;
};

/* Decides a look-around for the NFA's step, and records the question in `asked` unless the symbol alone
 * decides it. */
bool inquiry_ask(void *inquiry, uint32_t look);

/* Adds the path in `asked`, ending at `leaf`, to the tree at the link `root`. Returns the new root. */
uint32_t questions_record(struct questions *questions, uint32_t root, uint32_t leaf);
void questions_free(struct questions *questions);

/* Follows a tree by asking the oracle about the offset `at`. Returns the leaf, or 0 if that path is not yet
 * known. */
static inline uint32_t questions_follow(const struct questions *questions, uint32_t link,
                                        struct oracle *oracle, size_t at)
{
    while (link >= QUESTION_LINK) {
        const struct question *node = &questions->nodes.items[link - QUESTION_LINK];
        link = node->links[oracle->holds(oracle, node->look, at)];
    }
    return link;
}

static inline size_t questions_memory(const struct questions *questions)
{
    return questions->nodes.count * sizeof *questions->nodes.items;
}
