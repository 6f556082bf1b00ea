/* From masked lines to templates, by two steps in turn until nothing changes:
 *
 * 1. Texts with the same fixed words are joined.
 * 2. A fixed word becomes a wildcard if enough texts are the same but for that word.
 *
 * The first round takes time in proportion to the texts' size. Later rounds look only at what has changed. */
#include "base/hash.h"
#include "logs/templates/join.h"
#include "logs/templates/lists.h"
#include "logs/templates/templates.h"
#include "logs/templates/token.h"

enum { MOST_ROUNDS = 8 };

/* How many different words must be seen in one place for it to become a wildcard. Two or three are more
 * likely to be kinds of event, such as "opened" and "closed", than names. So are more, where little else in
 * the line says what happened. */
enum { VALUES_OF_A_DOTTED_NAME = 3, VALUES_OF_A_WORD = 4, VALUES_OF_AN_UNLIKELY_WORD = 10 };

void templates_add(struct templates *templates, struct slice masked, uint64_t count)
{
    byte_vec text = {memory_resize(NULL, masked.size + 1, 1), 0, masked.size + 1};
    template_fold_lists(&text, masked);
    vec_push(&templates->all, (struct template){text, count});
}

/* What is known of the templates between rounds, by their indexes. A template that has been joined to another
 * has no text. */
struct clustering {
    struct template *all;
    size_t count;
    struct intern skeletons;
    id_vec holders; /* for each skeleton, the template that has it, or NO_TEMPLATE */
    struct known_text {
        uint32_t skeleton;
        uint32_t place_count;
        size_t first_place;
        bool is_changed; /* its text has changed since its places were listed */
    } * known;
    id_vec place_hashes;
};

#define NO_TEMPLATE UINT32_MAX

/* Joins each changed text with any other that has the same skeleton. The earlier of the two is kept. */
static void join_changed_texts(struct clustering *clustering)
{
    byte_vec text = {0};
    for (uint32_t i = 0; i < clustering->count; i++) {
        if (!clustering->known[i].is_changed)
            continue;
        text.count = 0;
        template_skeleton(&text, bytes_slice(&clustering->all[i].text));
        uint32_t skeleton = intern_add(&clustering->skeletons, bytes_slice(&text).bytes, text.count);
        if (skeleton == clustering->holders.count)
            vec_push(&clustering->holders, NO_TEMPLATE);
        uint32_t holder = clustering->holders.items[skeleton];
        uint32_t first = holder < i ? holder : i;
        clustering->holders.items[skeleton] = first;
        clustering->known[first].skeleton = skeleton;
        if (holder == NO_TEMPLATE)
            continue;
        struct template *kept = &clustering->all[first];
        struct template *other = &clustering->all[holder + i - first];
        text.count = 0;
        template_join(&text, bytes_slice(&kept->text), bytes_slice(&other->text));
        kept->text.count = 0;
        bytes_append(&kept->text, text.items, text.count);
        kept->count += other->count;
        vec_free(&other->text);
        clustering->known[holder + i - first] = (struct known_text){0};
        clustering->known[first].is_changed = true;
    }
    vec_free(&text);
}

/* A "place" is a word or a wildcard in a text, with a hash of its surroundings. Texts that differ only in
 * that word have the same hash there. */
struct place {
    struct slice word;
    bool is_fixed;
    uint64_t hash;
};

struct places {
    VEC(struct place) all;
    size_t fixed_count;
};

/* A place's surroundings are the fixed words on each side, how many values lie between it and the nearest of
 * those, and the delimiters next to it. */
static void list_places(struct places *places, struct slice text)
{
    places->all.count = places->fixed_count = 0;
    uint64_t side = hash_seed;
    size_t values = 0;
    for (struct slice rest = text; rest.size;) {
        struct slice word = token_take(&rest);
        if (token_is_delimiter(word))
            continue;
        size_t edges =
            (word.bytes > text.bytes ? word.bytes[-1] : 0U) << 8 | (rest.size ? rest.bytes[0] : 0U);
        struct place place = {word, token_is_fixed(word), hash_mix(side, values << 16 | edges)};
        side = place.is_fixed ? hash_mix(side, hash_bytes(word.bytes, word.size)) : side;
        values = place.is_fixed ? 0 : values + 1;
        places->fixed_count += place.is_fixed;
        vec_push(&places->all, place);
    }
    side = ~hash_seed;
    values = 0;
    for (size_t i = places->all.count; i-- > 0;) {
        struct place *place = &places->all.items[i];
        place->hash = hash_mix(hash_mix(place->hash, values), side);
        side = place->is_fixed ? hash_mix(side, hash_bytes(place->word.bytes, place->word.size)) : side;
        values = place->is_fixed ? 0 : values + 1;
    }
}

/* A hash table of what has been seen at each place. A slot has the top of the place's hash, then a bit for
 * having held a value, and the count of fixed words. */
enum { SEEN_WORDS = 0x7fff, SEEN_A_VALUE = 0x8000, SEEN_BITS = 16 };

struct place_counts {
    uint64_t *slots;
    size_t slot_count;
};

static uint64_t *slot_of_place(const struct place_counts *counts, uint64_t hash)
{
    size_t at = (size_t)((uint32_t)hash * (uint64_t)counts->slot_count >> 32);
    while (counts->slots[at] && (counts->slots[at] ^ hash) >> SEEN_BITS)
        at = at + 1 < counts->slot_count ? at + 1 : 0;
    return &counts->slots[at];
}

/* A word that did not vary in the last round can do so now only if its place is also in a changed text. So
 * only the changed texts, and those that share a place with them, take part. */
static id_vec texts_to_examine(struct clustering *clustering, struct places *places, size_t *place_count)
{
    enum { MARKED_BITS = 22 };
    uint8_t *marked = memory_zeroed(1 << MARKED_BITS >> 3, 1);
    id_vec *hashes = &clustering->place_hashes;
    id_vec chosen = {0};
    for (size_t i = 0; i < clustering->count; i++) {
        struct known_text *known = &clustering->known[i];
        if (!known->is_changed)
            continue;
        list_places(places, bytes_slice(&clustering->all[i].text));
        *known = (struct known_text){known->skeleton, (uint32_t)places->all.count, hashes->count};
        for (size_t p = 0; p < places->all.count; p++) {
            vec_push(hashes, (uint32_t)(places->all.items[p].hash >> (64 - MARKED_BITS)));
            marked[vec_last(hashes) / 8] |= (uint8_t)(1 << vec_last(hashes) % 8);
        }
    }
    for (uint32_t i = 0; i < clustering->count; i++) {
        const struct known_text *known = &clustering->known[i];
        bool is_marked = false;
        for (size_t p = known->first_place; p < known->first_place + known->place_count; p++)
            is_marked |= marked[hashes->items[p] / 8] >> hashes->items[p] % 8 & 1;
        if (is_marked)
            vec_push(&chosen, i);
        *place_count += is_marked ? known->place_count : 0;
    }
    free(marked);
    return chosen;
}

/* Lists a text's places. The table is far larger than the cache, so all their slots are prefetched at
 * once. */
static void list_counted_places(struct places *places, const struct template *template,
                                const struct place_counts *counts)
{
    list_places(places, bytes_slice(&template->text));
    for (size_t p = 0; p < places->all.count; p++)
        __builtin_prefetch(
            &counts->slots[(uint32_t)places->all.items[p].hash * (uint64_t)counts->slot_count >> 32]);
}

static struct place_counts count_places(const struct template *all, const id_vec *chosen, size_t place_count,
                                        struct places *places)
{
    struct place_counts counts = {.slot_count = place_count + place_count / 2 + 1};
    counts.slots = memory_zeroed(counts.slot_count, sizeof *counts.slots);
    for (size_t i = 0; i < chosen->count; i++) {
        list_counted_places(places, &all[chosen->items[i]], &counts);
        for (size_t p = 0; p < places->all.count; p++) {
            const struct place *place = &places->all.items[p];
            uint64_t *slot = slot_of_place(&counts, place->hash);
            *slot |= place->hash >> SEEN_BITS << SEEN_BITS | (place->is_fixed ? 0 : SEEN_A_VALUE);
            *slot += place->is_fixed && (*slot & SEEN_WORDS) < SEEN_WORDS;
        }
    }
    return counts;
}

/* A word in capitals, or a verb such as "stopped" or "starting", more likely says what happened than what it
 * happened to. */
static bool may_name_the_event(struct slice word)
{
    enum { SHORTEST_VERB = 6 };
    size_t small_letters = 0;
    for (size_t i = 0; i < word.size; i++)
        small_letters += word.bytes[i] >= 'a';
    const uint8_t *end = word.bytes + word.size;
    return small_letters == 0 ||
           (word.size >= SHORTEST_VERB && (memcmp(end - 2, "ed", 2) == 0 || memcmp(end - 3, "ing", 3) == 0));
}

static size_t values_needed(const struct places *places, size_t index, bool has_held_a_value)
{
    struct slice word = places->all.items[index].word;
    bool is_dotted = word.size > 2 && memchr(word.bytes + 1, '.', word.size - 2);
    if (places->fixed_count < 3 || (!is_dotted && (index == 0 || may_name_the_event(word))))
        return VALUES_OF_AN_UNLIKELY_WORD;
    if (is_dotted)
        return has_held_a_value ? 1 : VALUES_OF_A_DOTTED_NAME;
    return has_held_a_value ? VALUES_OF_A_WORD / 2 : VALUES_OF_A_WORD;
}

/* Whether enough different words have been seen at this place. A key says what its value means, so it never
 * varies. */
static bool varies(const struct places *places, size_t index, struct slice text, uint64_t seen)
{
    struct slice word = places->all.items[index].word;
    struct slice after = {word.bytes + word.size, (size_t)(text.bytes + text.size - word.bytes) - word.size};
    bool is_key = slice_starts_with(after, "=") || slice_starts_with(after, "\":");
    return places->fixed_count > 1 &&
           (seen & SEEN_WORDS) >= values_needed(places, index, seen & SEEN_A_VALUE) && !is_key &&
           !token_is_kept(word);
}

/* Replaces the word that varies most in each text with a wildcard. False if no text has one. */
static bool mask_varying_words(struct clustering *clustering)
{
    struct places places = {0};
    size_t place_count = 0;
    id_vec chosen = texts_to_examine(clustering, &places, &place_count);
    struct place_counts counts = count_places(clustering->all, &chosen, place_count, &places);
    bool has_changed = false;
    for (size_t i = 0; i < chosen.count; i++) {
        byte_vec *text = &clustering->all[chosen.items[i]].text;
        struct known_text *known = &clustering->known[chosen.items[i]];
        struct slice word = {0};
        uint64_t most = 0;
        list_counted_places(&places, &clustering->all[chosen.items[i]], &counts);
        for (size_t p = 0; p < places.all.count; p++) {
            const struct place *place = &places.all.items[p];
            uint64_t seen = place->is_fixed ? (uint16_t)*slot_of_place(&counts, place->hash) : 0;
            if (seen > most && varies(&places, p, bytes_slice(text), seen)) {
                word = place->word;
                most = seen;
            }
        }
        if (word.size) {
            size_t at = (size_t)(word.bytes - text->items);
            text->items[at] = WILD_ONE;
            memmove(text->items + at + 1, text->items + at + word.size, text->count - at - word.size);
            text->count -= word.size - 1;
            clustering->holders.items[known->skeleton] = NO_TEMPLATE;
            has_changed = known->is_changed = true;
        }
    }
    free(counts.slots);
    vec_free(&places.all);
    vec_free(&chosen);
    return has_changed;
}

void templates_cluster(struct templates *templates)
{
    struct clustering clustering = {templates->all.items, templates->all.count,
                                    .known =
                                        memory_zeroed(templates->all.count + 1, sizeof *clustering.known)};
    for (size_t i = 0; i < clustering.count; i++)
        clustering.known[i].is_changed = true;
    join_changed_texts(&clustering);
    for (size_t round = 0; round < MOST_ROUNDS && mask_varying_words(&clustering); round++)
        join_changed_texts(&clustering);
    templates->all.count = 0;
    for (size_t i = 0; i < clustering.count; i++)
        if (clustering.all[i].text.items)
            templates->all.items[templates->all.count++] = clustering.all[i];
    intern_free(&clustering.skeletons);
    vec_free(&clustering.holders);
    vec_free(&clustering.place_hashes);
    free(clustering.known);
}

void templates_free(struct templates *templates)
{
    while (templates->all.count)
        free(vec_pop(&templates->all).text.items);
    vec_free(&templates->all);
    vec_free(&templates->sorted);
    vec_free(&templates->starts);
}

void template_append(byte_vec *out, const struct template *template)
{
    const uint8_t *text = template->text.items;
    for (size_t at = 0; at < template->text.count; at++)
        if (text[at] > KEEP_MARK || text[at] == 0)
            vec_push(out, text[at]);
        else if (is_wild(text[at]) && (at == 0 || !is_wild(text[at - 1])))
            bytes_append_string(out, "<*>");
}
