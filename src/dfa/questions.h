/* How a DFA runs look-around. A move that depends on some is kept as a small decision tree: each node asks an
 * oracle whether one look-around holds at the current position, and each leaf is a move.
 *
 * A tree is learnt by watching: the step that computes a move asks its questions through an inquiry, and the
 * same state, symbol and answers always lead to the same next question. */
#pragma once

#include "base/vec.h"

#include <stdbool.h>

enum foresight { FORESEE_FALSE, FORESEE_TRUE, FORESEE_NOTHING };

#define NO_SYMBOL UINT32_MAX

/* Knows the line that is being read. */
struct oracle {
    bool (*holds)(struct oracle *oracle, uint32_t look, size_t at);

    /* What the symbol after a position (before it, if `backwards`) says of the look-around there, whatever
     * the rest of the line is. At the line's edge the symbol is NO_SYMBOL. */
    enum foresight (*foresee)(const struct oracle *oracle, uint32_t look, uint32_t symbol, bool backwards);
};

/* A link is 0 if nothing is known, QUESTION_LINK plus a node's index, or else a leaf that the DFA chose. */
#define QUESTION_LINK 0x80000000U

struct question {
    uint32_t look;
    uint32_t links[2]; /* by the answer */
};

/* The trees of one DFA. A zeroed one is empty. */
struct questions {
    VEC(struct question) nodes;
    id_vec asked; /* by the last inquiry: each look-around's number, doubled, plus the answer */
};

/* The questions of one step, at the offset `at`, with `symbol` about to be read. */
struct inquiry {
    struct questions *questions;
    struct oracle *oracle;
    size_t at;
    uint32_t symbol;
    bool backwards;
};

/* Answers for an inquiry, and notes the question in `asked` unless the symbol alone decides it. */
bool inquiry_ask(void *inquiry, uint32_t look);

/* Adds the path in `asked`, ending at `leaf`, to the tree at the link `root`. Returns the new root. */
uint32_t questions_record(struct questions *questions, uint32_t root, uint32_t leaf);
void questions_free(struct questions *questions);

/* The leaf for the position, or 0. */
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
