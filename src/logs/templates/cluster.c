/* From masked lines to templates, by two steps in turn until nothing changes:
 *
 *   1. Texts with the same fixed words are joined.
 *   2. A fixed word becomes a wildcard if enough texts are the same but for that word.
 *
 * Each step takes time in proportion to the texts' size. */
#include "base/hash.h"
#include "logs/templates/join.h"
#include "logs/templates/lists.h"
#include "logs/templates/templates.h"
#include "logs/templates/token.h"

enum { MOST_ROUNDS = 8 };

/* How many words must be seen in one place. Two or three are more likely kinds of event, such as "opened" and
 * "closed", than names; and so are more, where little else in the line says what happened. */
enum { VALUES_OF_A_DOTTED_NAME = 3, VALUES_OF_A_WORD = 4, VALUES_OF_AN_UNLIKELY_WORD = 10 };

void templates_add(struct templates *templates, struct slice masked, uint64_t count)
{
    byte_vec text = {memory_resize(NULL, masked.size + 1, 1), 0, masked.size + 1};
    template_fold_lists(&text, masked);
    vec_push(&templates->all, (struct template){text, count});
}

static void join_same_skeletons(struct templates *templates)
{
    struct intern skeletons = {0};
    byte_vec text = {0};
    size_t kept = 0;
    for (size_t i = 0; i < templates->all.count; i++) {
        struct template next = templates->all.items[i];
        text.count = 0;
        template_skeleton(&text, bytes_slice(&next.text));
        struct template *first =
            &templates->all.items[intern_add(&skeletons, bytes_slice(&text).bytes, text.count)];
        if (first == templates->all.items + kept) {
            templates->all.items[kept++] = next;
            continue;
        }
        text.count = 0;
        template_join(&text, bytes_slice(&first->text), bytes_slice(&next.text));
        first->text.count = 0;
        bytes_append(&first->text, text.items, text.count);
        first->count += next.count;
        vec_free(&next.text);
    }
    templates->all.count = kept;
    intern_free(&skeletons);
    vec_free(&text);
}

/* A word or a wildcard in a text, and a hash of all that is around it. */
struct place {
    struct slice word;
    bool is_fixed;
    uint64_t hash;
};

struct places {
    VEC(struct place) all;
    size_t fixed_count;
};

/* Around a place are the fixed words on each side, how many values lie between it and the nearest of those,
 * and the delimiters next to it. */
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

/* What has been seen at each place, by its hash. A slot has the top of that, and below it these. */
enum { SEEN_WORDS = 0x7fff, SEEN_A_VALUE = 0x8000, SEEN_BITS = 16 };

struct census {
    uint64_t *slots;
    size_t slot_count;
};

static uint64_t *census_slot(const struct census *census, uint64_t hash)
{
    size_t at = (size_t)(hash % census->slot_count);
    while (census->slots[at] && (census->slots[at] ^ hash) >> SEEN_BITS)
        at = at + 1 < census->slot_count ? at + 1 : 0;
    return &census->slots[at];
}

static struct census take_census(const struct templates *templates, struct places *places)
{
    size_t words = 0;
    for (size_t i = 0; i < templates->all.count; i++)
        for (struct slice rest = bytes_slice(&templates->all.items[i].text); rest.size;)
            words += !token_is_delimiter(token_take(&rest));
    struct census census = {.slot_count = words + words / 3 + 1};
    census.slots = memory_zeroed(census.slot_count, sizeof *census.slots);
    for (size_t i = 0; i < templates->all.count; i++) {
        list_places(places, bytes_slice(&templates->all.items[i].text));
        for (size_t p = 0; p < places->all.count; p++) {
            const struct place *place = &places->all.items[p];
            uint64_t *slot = census_slot(&census, place->hash);
            *slot |= place->hash >> SEEN_BITS << SEEN_BITS | (place->is_fixed ? 0 : SEEN_A_VALUE);
            *slot += place->is_fixed && (*slot & SEEN_WORDS) < SEEN_WORDS;
        }
    }
    return census;
}

/* A word in capitals, or a verb such as "stopped" or "starting", more likely says what happened than to what.
 */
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

/* A key says what its value is, so it never varies. */
static bool varies(const struct places *places, size_t index, struct slice text, uint64_t seen)
{
    struct slice word = places->all.items[index].word;
    struct slice after = {word.bytes + word.size, (size_t)(text.bytes + text.size - word.bytes) - word.size};
    bool is_key = slice_starts_with(after, "=") || slice_starts_with(after, "\":");
    return places->fixed_count > 1 &&
           (seen & SEEN_WORDS) >= values_needed(places, index, seen & SEEN_A_VALUE) && !is_key &&
           !token_stays(word);
}

/* In each text, only the word that varies most. False if there is none in any. */
static bool mask_varying_words(struct templates *templates)
{
    struct places places = {0};
    struct census census = take_census(templates, &places);
    bool has_changed = false;
    for (size_t i = 0; i < templates->all.count; i++) {
        byte_vec *text = &templates->all.items[i].text;
        struct slice word = {0};
        uint64_t most = 0;
        list_places(&places, bytes_slice(text));
        for (size_t p = 0; p < places.all.count; p++) {
            const struct place *place = &places.all.items[p];
            uint64_t seen = place->is_fixed ? (uint16_t)*census_slot(&census, place->hash) : 0;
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
            has_changed = true;
        }
    }
    free(census.slots);
    vec_free(&places.all);
    return has_changed;
}

void templates_cluster(struct templates *templates)
{
    join_same_skeletons(templates);
    for (size_t round = 0; round < MOST_ROUNDS && mask_varying_words(templates); round++)
        join_same_skeletons(templates);
}

void templates_free(struct templates *templates)
{
    while (templates->all.count)
        free(vec_pop(&templates->all).text.items);
    vec_free(&templates->all);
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
