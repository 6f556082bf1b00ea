/* A stable sort of texts by their keys. It can keep only the first `keeps`, and then needs little more memory
 * than those. */
#pragma once

#include "base/arena.h"
#include "base/bytes.h"

struct ranked_text {
    uint64_t sequence;
    size_t key_size, text_size;
    uint8_t bytes[]; /* the key, and then the text */
};

/* Set `keeps`, and zero the rest. */
struct ranking {
    uint64_t keeps;
    VEC(struct ranking_entry {
        uint64_t key_start; /* the key's first bytes, so that most comparisons need not read the text */
        const struct ranked_text *text;
    }) entries;
    struct arena arena;
    uint64_t added;
    size_t held;     /* in bytes */
    size_t cut_held; /* `held` just after the last cut */
    byte_vec cutoff; /* after a cut: a key that sorts here or later cannot be kept */
    uint64_t cuts;
};

/* Both are copied. */
void ranking_add(struct ranking *ranking, struct slice key, struct slice text);

/* Sorts the entries, and "cuts" them to the first `keeps`. More may be added afterwards. */
void ranking_sort(struct ranking *ranking);

static inline struct slice ranking_text(const struct ranking *ranking, size_t index)
{
    const struct ranked_text *text = ranking->entries.items[index].text;
    return (struct slice){text->bytes + text->key_size, text->text_size};
}

void ranking_free(struct ranking *ranking);
