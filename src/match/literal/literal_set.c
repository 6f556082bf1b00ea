#include "match/literal/literal_set.h"

#include "base/ascii.h"

enum { SMALL_SYMBOLS = 0x800, LONGEST_STRIDE = 16, MOST_GRAMS = 1 << 21, LONG_LENGTH = 64 };

struct literal_set *literal_set_new(const struct parse_options *options, struct charmap charmap,
                                    enum match_bounds bounds, size_t expected)
{
    struct literal_set *set = memory_zeroed(1, sizeof *set);
    set->charmap = charmap;
    set->bounds = bounds;
    set->caseless = options->caseless;
    set->accent_forms = options->policies.accent_forms;
    set->shortest = SIZE_MAX;
    intern_reserve(&set->strings, expected);
    vec_reserve(&set->rules, expected);
    if (set->caseless) {
        set->keys.fold = UINT64_C(0x2020202020202020);
        set->leaders = memory_zeroed(SMALL_SYMBOLS, sizeof *set->leaders);
        for (uint32_t symbol = 0; symbol < (set->charmap.utf8 ? SMALL_SYMBOLS : 256); symbol++)
            set->leaders[symbol] = charmap_case_leader(set->charmap, symbol);
    }
    if (set->bounds == BOUNDS_WORDS)
        set->word = charset_get(&set->charsets, charmap_word_set(set->charmap, &set->charsets));
    return set;
}

/* Appends `text` with each character replaced by its case leader. For each byte appended, `offsets` gets the
 * offset that it came from. */
static void fold_text(const struct literal_set *set, struct slice text, byte_vec *folded, size_vec *offsets)
{
    for (size_t at = 0; at < text.size;) {
        uint32_t symbol;
        size_t length = symbol_at(set->charmap.utf8, text.bytes + at, text.size - at, &symbol);
        /* Stray bytes are all replaced by one, so that none can combine with its neighbour into a
         * character. */
        if (symbol_is_stray(symbol))
            symbol = SYMBOL_LAST;
        symbol_append(folded, set->charmap.utf8,
                      symbol < SMALL_SYMBOLS ? set->leaders[symbol]
                                             : charmap_case_leader(set->charmap, symbol));
        while (offsets && offsets->count < folded->count)
            vec_push(offsets, at);
        at += length;
    }
}

static bool is_plain(const struct literal_set *set, struct slice string, struct pattern_traits *traits)
{
    uint32_t previous = 0;
    for (size_t at = 0; at < string.size;) {
        uint32_t symbol;
        uint32_t parts[2];
        at += symbol_at(set->charmap.utf8, string.bytes + at, string.size - at, &symbol);
        if (symbol < ' ' || symbol >= 0x80) {
            traits_note_symbol(traits, symbol);
            bool accented =
                symbol >= 0x80 && set->charmap.utf8 && set->accent_forms &&
                (unicode_decompose(symbol, &parts[0], &parts[1]) || unicode_compose(previous, symbol));
            if (accented || symbol == 0 || symbol == '\n' || symbol_is_stray(symbol))
                return false;
        }
        previous = symbol;
    }
    return string.size > 0;
}

bool literal_set_add(struct literal_set *set, struct slice string, uint32_t rule,
                     struct pattern_traits *traits)
{
    if (!is_plain(set, string, traits))
        return false;
    byte_vec folded = {0};
    if (set->caseless) {
        fold_text(set, string, &folded, NULL);
        string = bytes_slice(&folded);
    }
    if (intern_add(&set->strings, string.bytes, string.size) == set->rules.count)
        vec_push(&set->rules, rule);
    set->shortest = size_min(set->shortest, string.size);
    set->longest = size_max(set->longest, string.size);
    vec_free(&folded);
    return true;
}

static unsigned shift_for(size_t places)
{
    return (unsigned)__builtin_clzll(size_max(places, 64) - 1);
}

/* A small set gets a sparser filter, since that still fits the L1 cache. */
static struct hash_filter new_filter(size_t keys)
{
    unsigned shift = shift_for(size_max(16 * keys, size_min(256 * keys, 1 << 17)));
    return (struct hash_filter){memory_zeroed((size_t)1 << (64 - shift - 6), sizeof(uint64_t)), shift};
}

static void filter_add(struct hash_filter filter, uint64_t key)
{
    uint64_t place = key * HASH_MULTIPLIER >> filter.shift;
    filter.bits[place / 64] |= UINT64_C(1) << place % 64;
}

static uint64_t *lengths_of(const struct literal_set *set, uint64_t key)
{
    return &set->lengths[key * HASH_MULTIPLIER >> set->lengths_shift];
}

static inline uint64_t ends_of(const struct literal_set *set, const uint8_t *bytes, size_t length)
{
    uint64_t first = load_u64(bytes) | set->keys.fold;
    if (length <= LONGEST_KEY)
        return first << 8 * (LONGEST_KEY - length) >> 8 * (LONGEST_KEY - length) ^ (uint64_t)length << 56;
    return hash_mix(first, length) ^ (load_u64(bytes + length - LONGEST_KEY) | set->keys.fold);
}

static void index_string(struct literal_set *set, struct slice string)
{
    /* Interned strings are padded to 8 bytes, so a whole word can be read. */
    uint64_t mask = set->keys.masks[string.size >= LONGEST_KEY ? set->keys.count - 1 : 0];
    uint64_t key = (load_u64(string.bytes) | set->keys.fold) & mask;
    filter_add(set->keys.filter, key);
    filter_add(set->ends, ends_of(set, string.bytes, string.size));
    *lengths_of(set, key) |= UINT64_C(1) << (string.size < LONG_LENGTH ? string.size : 0);
    if (string.size >= LONG_LENGTH)
        vec_push(&set->long_lengths, (uint32_t)string.size);
    for (size_t i = 0; set->stride && i < set->stride; i++)
        filter_add(set->grams, load_u64(string.bytes + i) | set->keys.fold);
}

static void keep_distinct_longest_first(id_vec *lengths)
{
    id_vec distinct = {0};
    vec_sort(lengths, compare_ids);
    while (lengths->count) {
        uint32_t length = vec_pop(lengths);
        if (!distinct.count || vec_last(&distinct) != length)
            vec_push(&distinct, length);
    }
    vec_free(lengths);
    *lengths = distinct;
}

static struct byte_class class_in_either_case(const struct literal_set *set, const bool *seen)
{
    struct byteset members = {0};
    for (unsigned byte = 0; byte < 256; byte++)
        if (seen[byte] || (set->caseless && ascii_is_letter(byte) && seen[byte ^ 0x20]))
            byteset_add(&members, (uint8_t)byte);
    return byte_class_of(&members);
}

static void find_exceptions(struct literal_set *set)
{
    if (!set->caseless || (!set->charmap.utf8 && !set->charmap.from_libc))
        return;
    /* Outside ASCII, only ı and ſ have ASCII leaders, and they start with C4 and C5. */
    bool ascii = byteset_next(&set->bytes.members, 0x80) == 256 && set->charmap.utf8;
    byteset_add_range(&set->exceptions, ascii ? 0xc4 : 0x80, ascii ? 0xc5 : 0xff);
    if (set->leaders['i'] != 'I')
        byteset_add(&set->exceptions, 'i');
}

void literal_set_finish(struct literal_set *set)
{
    size_t count = set->strings.keys.count;
    set->keys.masks[0] = UINT64_MAX >> 8 * (LONGEST_KEY - size_min(set->shortest, LONGEST_KEY));
    set->keys.masks[1] = UINT64_MAX;
    set->keys.count = set->shortest < LONGEST_KEY - 2 && set->longest >= LONGEST_KEY ? 2 : 1;
    set->keys.filter = new_filter(count);
    set->ends = new_filter(count);
    set->lengths_shift = shift_for(count < 1 << 14 ? 4 * count : count / 2);
    set->lengths = memory_zeroed((size_t)1 << (64 - set->lengths_shift), sizeof *set->lengths);
    if (set->shortest > LONGEST_KEY + 1 && count < MOST_GRAMS / 2 && set->bounds != BOUNDS_LINES) {
        set->stride = size_min(size_min(set->shortest - LONGEST_KEY + 1, LONGEST_STRIDE), MOST_GRAMS / count);
        set->grams = new_filter(count * set->stride);
    }
    bool seen[256] = {0};
    bool seen_first[256] = {0};
    for (size_t i = 0; i < count; i++) {
        struct slice string = set->strings.keys.items[i];
        index_string(set, string);
        seen_first[string.bytes[0]] = true;
        for (size_t at = 0; at < string.size; at++)
            seen[string.bytes[at]] = true;
    }
    keep_distinct_longest_first(&set->long_lengths);
    set->bytes = class_in_either_case(set, seen);
    set->first_bytes = class_in_either_case(set, seen_first);
    find_exceptions(set);
}

void literal_set_free(struct literal_set *set)
{
    if (!set)
        return;
    intern_free(&set->strings);
    free(set->keys.filter.bits);
    free(set->ends.bits);
    free(set->grams.bits);
    free(set->lengths);
    free(set->leaders);
    vec_free(&set->long_lengths);
    vec_free(&set->rules);
    charset_pool_free(&set->charsets);
    free(set);
}

void literal_scratch_free(struct literal_scratch *scratch)
{
    vec_free(&scratch->folded);
    vec_free(&scratch->word);
    vec_free(&scratch->offsets);
}

typedef uint8_t sixteen_bytes __attribute__((vector_size(16)));

struct lookup {
    const struct literal_set *set;
    byte_vec *word; /* a buffer in which to fold ASCII's case, or NULL if that is not needed */
    struct slice text;
    size_t at;
    const struct line_ending *ending; /* NULL if the text is one line's content */
    size_t length;                    /* of the best string so far, or 0 */
    uint32_t string;                  /* its number */
};

static bool may_start(const struct lookup *lookup)
{
    const struct literal_set *set = lookup->set;
    if (lookup->at == 0 || set->bounds == BOUNDS_ANYWHERE)
        return true;
    uint32_t symbol;
    symbol_before(set->charmap.utf8, lookup->text.bytes + lookup->at, lookup->at, &symbol);
    return set->bounds == BOUNDS_WORDS ? !charset_has(set->word, symbol)
                                       : lookup->ending && symbol == lookup->ending->terminator;
}

static bool may_end(const struct lookup *lookup, size_t end)
{
    const struct literal_set *set = lookup->set;
    struct slice text = lookup->text;
    if (end >= text.size || set->bounds == BOUNDS_ANYWHERE)
        return end <= text.size;
    uint32_t symbol;
    symbol_at(set->charmap.utf8, text.bytes + end, text.size - end, &symbol);
    if (set->bounds == BOUNDS_WORDS)
        return !charset_has(set->word, symbol);
    if (lookup->ending && lookup->ending->crlf && symbol == '\r')
        end += end + 1 < text.size && text.bytes[end + 1] == '\r' ? 2 : 1;
    return lookup->ending && (end == text.size || text.bytes[end] == lookup->ending->terminator);
}

/* Records the string of this length at the offset, if there is one. True if no shorter one could win. */
static bool try_length(struct lookup *lookup, size_t length)
{
    const struct literal_set *set = lookup->set;
    const uint8_t *bytes = lookup->text.bytes + lookup->at;
    if (!may_start(lookup) || !may_end(lookup, lookup->at + length))
        return false;
    if (lookup->word) {
        vec_reserve(lookup->word, length + sizeof(sixteen_bytes));
        for (size_t i = 0; i < length; i += sizeof(sixteen_bytes)) {
            sixteen_bytes part;
            memcpy(&part, bytes + i, sizeof part);
            part -= (sixteen_bytes)(part - 'a' < 26) & 0x20;
            memcpy(lookup->word->items + i, &part, sizeof part);
        }
        bytes = lookup->word->items;
    }
    uint32_t string = intern_find(&set->strings, bytes, length);
    if (string == INTERN_ABSENT || (lookup->length && string > lookup->string))
        return false;
    lookup->length = length;
    lookup->string = string;
    return !set->by_order;
}

/* A mask of the lengths after which a word may end, judged from the ASCII letters and digits in the first 16
 * bytes. Bit 0 is always set. */
static uint64_t word_ends(const uint8_t *bytes, size_t room)
{
    sixteen_bytes part;
    memcpy(&part, bytes, sizeof part);
    sixteen_bytes letters = (sixteen_bytes)((part | 0x20) - 'a' < 26) | (sixteen_bytes)(part - '0' < 10);
    uint8_t halves[sizeof letters];
    memcpy(halves, &letters, sizeof halves);
    /* The multiplication gathers one bit of each byte in the top byte. */
    uint64_t within = 0;
    for (size_t half = 0; half < 2; half++)
        within |=
            (load_u64(halves + 8 * half) & UINT64_C(0x8040201008040201)) * UINT64_C(0x0101010101010101) >>
            56 << 8 * half;
    return ~(within & ((UINT64_C(1) << size_min(room, 16)) - 1)) | 1;
}

/* The cheap test, which rejects nearly every length. */
static inline bool may_have_length(const struct lookup *lookup, size_t length)
{
    const struct literal_set *set = lookup->set;
    const uint8_t *bytes = lookup->text.bytes + lookup->at;
    size_t room = lookup->text.size - lookup->at;
    return length <= room && hash_filter_has(set->ends, ends_of(set, bytes, length));
}

/* The length of the string that wins at the lookup's offset, or 0. */
static size_t look_up(struct lookup *lookup)
{
    const struct literal_set *set = lookup->set;
    uint64_t start = load_u64(lookup->text.bytes + lookup->at) | set->keys.fold;
    uint64_t lengths = 0;
    for (size_t i = 0; i < set->keys.count; i++)
        lengths |= *lengths_of(set, start & set->keys.masks[i]);
    lookup->length = 0;
    if (set->bounds == BOUNDS_WORDS)
        lengths &= word_ends(lookup->text.bytes + lookup->at, lookup->text.size - lookup->at);
    for (size_t i = 0; lengths & 1 && i < set->long_lengths.count; i++)
        if (may_have_length(lookup, set->long_lengths.items[i]) &&
            try_length(lookup, set->long_lengths.items[i]))
            return lookup->length;
    for (lengths &= ~UINT64_C(1); lengths;) {
        size_t length = 63 - (size_t)__builtin_clzll(lengths);
        if (may_have_length(lookup, length) && try_length(lookup, length))
            break;
        lengths ^= UINT64_C(1) << length;
    }
    return lookup->length;
}

size_t literal_set_match(const struct literal_set *set, struct literal_scratch *scratch, struct slice text,
                         size_t at, struct line_ending ending)
{
    return look_up(&(struct lookup){set, set->caseless ? &scratch->word : NULL, text, at, &ending});
}

void literal_set_list(const struct literal_set *set, struct literal_scratch *scratch, struct slice line,
                      size_t most, literal_match_vec *matches)
{
    struct lookup lookup = {.set = set, .text = line};
    size_vec *offsets = set->caseless && most > 1 ? &scratch->offsets : NULL;
    if (set->caseless) {
        scratch->folded.count = scratch->offsets.count = 0;
        fold_text(set, line, &scratch->folded, offsets);
        vec_push(&scratch->offsets, line.size);
        bytes_append_repeated(&scratch->folded, 0, sizeof(sixteen_bytes));
        lookup.text = (struct slice){scratch->folded.items, scratch->folded.count - sizeof(sixteen_bytes)};
    }
    size_t starts = set->bounds == BOUNDS_LINES ? size_min(lookup.text.size, 1) : lookup.text.size;
    for (; lookup.at < starts && most > 0; lookup.at++) {
        size_t length = key_filter_passes(&set->keys, lookup.text.bytes + lookup.at) ? look_up(&lookup) : 0;
        if (!length)
            continue;
        struct span span = {lookup.at, lookup.at + length};
        if (offsets)
            span = (struct span){offsets->items[span.start], offsets->items[span.end]};
        vec_push(matches, (struct literal_match){span, set->rules.items[lookup.string]});
        most--;
    }
}
