/* The kernels of simd.h, over what the including file supplies:
 *
 *   VECTOR_BYTES, KERNEL (the attributes of a function), KERNELS and KERNELS_NAME
 *   NARROW_REGISTER          the asm constraint for a `narrow`
 *   vector, narrow           VECTOR_BYTES and 16 bytes, with C's operators
 *   vector_table(bytes)      16 bytes, repeated
 *   vector_lookup(table, i)  table[i % 16] for each i; narrow_lookup likewise, for each i under 16
 *   vector_beyond(bytes, n)  the vector at `bytes` + n, where `bytes` is aligned and n is under 64
 *   vector_min(a, b)         vector_reverse(v)
 *   vector_equal_bits(a, b)  vector_greater_bits(a, b), which is signed: one bit for each byte
 *   vector_nonzero_words(v)  one bit for each eight bytes
 *
 * and, if it has 64 bytes and can:
 *
 *   vector_places(bits)      the places of the set bits, as the first bytes
 *   vector_widen(v, half)    the bytes of that half, as pairs */

#define INLINE KERNEL __attribute__((always_inline)) static inline
#define UNROLLED _Pragma("GCC unroll 16")

/* The next block arrives while this one's hits are checked. */
enum { PREFETCH_DISTANCE = HIT_BLOCK_BYTES };

typedef uint64_t word_vector __attribute__((vector_size(VECTOR_BYTES)));
typedef uint16_t pair_vector __attribute__((vector_size(VECTOR_BYTES)));

INLINE vector load(const void *bytes)
{
    vector loaded;
    memcpy(&loaded, bytes, sizeof loaded);
    return loaded;
}

INLINE vector splat(uint8_t byte)
{
    return (vector){0} + byte;
}

/* In the low halves, for vector_lookup. */
INLINE vector high_nibbles(vector bytes)
{
    return (vector)((pair_vector)bytes >> 4);
}

INLINE uint64_t zero_bits(vector bytes)
{
    return vector_equal_bits(bytes, splat(0));
}

INLINE uint64_t nonzero_bits(vector bytes)
{
    return zero_bits(bytes) ^ UINT64_MAX >> (64 - VECTOR_BYTES);
}

/* Gathers a zero byte for any special one. They differ in their low nibbles, so one lookup tells. */
INLINE vector with_specials(vector so_far, vector bytes)
{
    static const uint8_t by_low_nibble[16] = {[ESCAPE_BYTE % 16] = ESCAPE_BYTE, [15] = 0xef};
    return vector_min(so_far, bytes ^ vector_lookup(vector_table(by_low_nibble), bytes));
}

/* The bits of the vector `at` bytes into a stream's word. */
INLINE void store_bits(uint64_t *word, size_t at, uint64_t bits)
{
    memcpy((uint8_t *)word + at / 8, &bits, VECTOR_BYTES / 8);
}

INLINE struct hits hits_before(size_t at, uint64_t mask, size_t to)
{
    return (struct hits){at, to - at < 64 ? mask & ((UINT64_C(1) << (to - at)) - 1) : mask};
}

INLINE uint64_t equal_word(const uint8_t *text, vector wanted)
{
    uint64_t mask = 0;
    UNROLLED
    for (size_t i = 0; i < 64; i += VECTOR_BYTES)
        mask |= vector_equal_bits(load(text + i), wanted) << i;
    return mask;
}

KERNEL static size_t find_either(const uint8_t *text, size_t from, size_t to, uint8_t one, uint8_t other)
{
    enum { STEP = 256 };
    vector first = splat(one);
    vector second = splat(other);
    /* A step is tested as a whole, and then the one that has a hit a word at a time. The first word aligns
     * the rest. */
    for (size_t at = from; at < to; at += 64 - (uintptr_t)(text + at) % 64) {
        for (; at > from && to - at >= STEP; at += STEP) {
            vector least = splat(1);
            UNROLLED
            for (size_t i = 0; i < STEP; i += VECTOR_BYTES) {
                vector bytes = load(text + at + i);
                least = vector_min(least, vector_min(bytes ^ first, bytes ^ second));
            }
            if (zero_bits(least))
                break;
        }
        uint64_t mask = equal_word(text + at, first) | equal_word(text + at, second);
        if (mask)
            return size_min(at + (size_t)__builtin_ctzll(mask), to);
    }
    return to;
}

KERNEL static bool has_special(const uint8_t *text, size_t size)
{
    enum { STEP = 4096 };
    vector specials = splat(1);
    /* After the first vector, they are aligned. */
    for (size_t at = 0; at < size && !zero_bits(specials);) {
        specials = with_specials(specials, load(text + at));
        at += VECTOR_BYTES - (uintptr_t)(text + at) % VECTOR_BYTES;
        _Pragma("GCC unroll 4") for (size_t end = size_min(at + STEP, size); at < end; at += VECTOR_BYTES)
            specials = with_specials(specials, load(text + at));
    }
    return zero_bits(specials);
}

INLINE size_t count_and_look(const uint8_t *text, size_t size, uint8_t byte, uint8_t other, bool *has_either)
{
    vector least[2] = {splat(1), splat(1)};
    vector wanted = splat(byte);
    /* A load that crosses a cache line costs two. */
    size_t at = size_min(-(uintptr_t)text % 64, size);
    size_t count = (size_t)__builtin_popcountll(hits_before(0, equal_word(text, wanted), at).mask);
    bool starts_with_one = has_either && find_either(text, 0, at, 0, other) < at;
    /* Bytes count their own matches for as long as they cannot overflow. */
    while (size - at >= 512) {
        vector counts[2] = {0};
        for (size_t end = at + size_min(size - at, (size_t)248 * VECTOR_BYTES) / 128 * 128; at < end;
             at += 128) {
            if (has_either)
                __builtin_prefetch(text + size + at / 4, 0, 2);
            UNROLLED
            for (size_t i = 0; i < 128 / VECTOR_BYTES; i++) {
                vector bytes = load(text + at + i * VECTOR_BYTES);
                counts[i % 2] -= (vector)(bytes == wanted);
                least[i % 2] = vector_min(least[i % 2], vector_min(bytes, bytes ^ splat(other)));
            }
        }
        pair_vector pairs = (pair_vector)(counts[0] + counts[1]);
        word_vector sums = (word_vector)((pairs & 255) + (pairs >> 8));
        uint64_t sum = 0;
        UNROLLED
        for (size_t i = 0; i < VECTOR_BYTES / 8; i++)
            sum += sums[i];
        count += sum * UINT64_C(0x0001000100010001) >> 48;
    }
    if (has_either)
        *has_either = starts_with_one || zero_bits(vector_min(least[0], least[1])) ||
                      find_either(text, at, size, 0, other) < size;
    for (;; at += 64) {
        uint64_t mask = equal_word(text + at, wanted);
        if (size - at < 64)
            return count + (size_t)__builtin_popcountll(hits_before(at, mask, size).mask);
        count += (size_t)__builtin_popcountll(mask);
    }
}

KERNEL static size_t count_byte(const uint8_t *text, size_t size, uint8_t byte)
{
    return count_and_look(text, size, byte, 0, NULL);
}

KERNEL __attribute__((nonnull)) static size_t survey(const uint8_t *text, size_t size, uint8_t byte,
                                                     uint8_t other, bool *has_either)
{
    return count_and_look(text, size, byte, other, has_either);
}

/* Not zero for each byte of the vector at `text` that cannot follow the three before it. Every way for two
 * bytes to be wrong is a bit, which the nibbles of the first and the high nibble of the second must all
 * allow. This is the lookup method of Keiser and Lemire, "Validating UTF-8 in less than one instruction per
 * byte". */
INLINE vector utf8_faults(const uint8_t *text)
{
    enum {
        CUT = 1,        /* a lead, and then no continuation */
        LOOSE = 2,      /* ASCII, and then a continuation */
        LONG_2 = 4,     /* C0 or C1 */
        LONG_3 = 8,     /* E0, 80-9F */
        SURROGATE = 16, /* ED, A0-BF */
        LONG_4 = 32,    /* F0, 80-8F; and F5-FF with the same */
        PAST = 64,      /* F4-FF, 90-BF */
        LATER = 128,    /* two continuations, which is right just after a longer lead */
        ANY = CUT | LOOSE | LATER,
        HIGH = ANY | LONG_4 | PAST,
        SECOND = LOOSE | LATER | LONG_2,
    };
    static const uint8_t first_high[16] = {LOOSE,
                                           LOOSE,
                                           LOOSE,
                                           LOOSE,
                                           LOOSE,
                                           LOOSE,
                                           LOOSE,
                                           LOOSE,
                                           LATER,
                                           LATER,
                                           LATER,
                                           LATER,
                                           CUT | LONG_2,
                                           CUT,
                                           CUT | LONG_3 | SURROGATE,
                                           CUT | LONG_4 | PAST};
    static const uint8_t first_low[16] = {ANY | LONG_2 | LONG_3 | LONG_4,
                                          ANY | LONG_2,
                                          ANY,
                                          ANY,
                                          ANY | PAST,
                                          HIGH,
                                          HIGH,
                                          HIGH,
                                          HIGH,
                                          HIGH,
                                          HIGH,
                                          HIGH,
                                          HIGH,
                                          HIGH | SURROGATE,
                                          HIGH,
                                          HIGH};
    static const uint8_t second_high[16] = {CUT,
                                            CUT,
                                            CUT,
                                            CUT,
                                            CUT,
                                            CUT,
                                            CUT,
                                            CUT,
                                            SECOND | LONG_3 | LONG_4,
                                            SECOND | LONG_3 | PAST,
                                            SECOND | SURROGATE | PAST,
                                            SECOND | SURROGATE | PAST,
                                            CUT,
                                            CUT,
                                            CUT,
                                            CUT};
    vector first = load(text - 1);
    vector pairs = vector_lookup(vector_table(first_high), high_nibbles(first)) &
                   vector_lookup(vector_table(first_low), first) &
                   vector_lookup(vector_table(second_high), high_nibbles(load(text)));
    vector is_later = (vector)(((load(text - 2) & splat(0xe0)) == splat(0xe0)) |
                               ((load(text - 3) & splat(0xf0)) == splat(0xf0)));
    return pairs ^ (is_later & splat(LATER));
}

/* The vectors at either end are copied, with zeroes for what lies outside the text. */
INLINE vector utf8_faults_at_edge(const uint8_t *text, size_t size, size_t at)
{
    uint8_t copy[3 + VECTOR_BYTES] = {0};
    size_t before = size_min(at, 3);
    memcpy(copy + 3 - before, text + at - before, before + size_min(size - at, VECTOR_BYTES));
    return utf8_faults(copy + 3);
}

KERNEL static bool is_utf8(const uint8_t *text, size_t size)
{
    vector faults = utf8_faults_at_edge(text, size, 0);
    size_t at = VECTOR_BYTES;
    for (; at + VECTOR_BYTES <= size; at += VECTOR_BYTES)
        faults |= utf8_faults(text + at);
    if (at <= size)
        faults |= utf8_faults_at_edge(text, size, at);
    return nonzero_bits(faults) == 0;
}

struct class_test {
    vector first, fold, bias, bound, low_half, high_half, low_bit, high_bit;
};

INLINE struct class_test prepare_class(const struct byte_class *class)
{
    static const uint8_t bits[24] = {0, 0, 0, 0, 0, 0, 0, 0, 1, 2, 4, 8, 16, 32, 64, 128};
    /* The bias moves the range to the top of the signed bytes, where one comparison finds it. */
    return (struct class_test){
        .first = splat(class->first),
        .fold = splat(class->fold),
        .bias = splat((uint8_t)(127 - class->span - class->first)),
        .bound = splat((uint8_t)(126 - class->span)),
        .low_half = vector_table(class->low_half),
        .high_half = vector_table(class->high_half),
        .low_bit = vector_table(bits + 8),
        .high_bit = vector_table(bits),
    };
}

INLINE uint64_t class_bits(const struct class_test *test, int form, vector bytes)
{
    if (form == CLASS_ONE)
        return vector_equal_bits(bytes, test->first);
    if (form == CLASS_RANGE)
        return vector_greater_bits((bytes | test->fold) + test->bias, test->bound);
    vector members = vector_lookup(test->low_half, bytes) & vector_lookup(test->low_bit, high_nibbles(bytes));
    if (form == CLASS_ANY)
        members |= vector_lookup(test->high_half, bytes) & vector_lookup(test->high_bit, high_nibbles(bytes));
    return nonzero_bits(members);
}

INLINE uint64_t class_word(const struct class_test *test, int form, const uint8_t *text)
{
    uint64_t mask = 0;
    UNROLLED
    for (size_t i = 0; i < 64; i += VECTOR_BYTES)
        mask |= class_bits(test, form, load(text + i)) << i;
    return mask;
}

/* The full range has no bound below it to compare with. */
INLINE int class_form(const struct byte_class *class)
{
    return class->form == CLASS_RANGE && class->span == 255 ? CLASS_ANY : (int)class->form;
}

INLINE struct hits find_form(const struct byte_class *class, int form, const uint8_t *text, size_t from,
                             size_t to)
{
    struct class_test test = prepare_class(class);
    for (; from < to; from += 64) {
        uint64_t mask = class_word(&test, form, text + from);
        if (mask)
            return hits_before(from, mask, to);
    }
    return (struct hits){to, 0};
}

KERNEL static struct hits find_class(const struct byte_class *class, const uint8_t *text, size_t from,
                                     size_t to)
{
    switch (class_form(class)) {
    case CLASS_ONE:
        return find_form(class, CLASS_ONE, text, from, to);
    case CLASS_RANGE:
        return find_form(class, CLASS_RANGE, text, from, to);
    default:
        return find_form(class, CLASS_ANY, text, from, to);
    }
}

INLINE void classify_form(const struct byte_class *class, int form, const uint8_t *text, size_t words,
                          uint64_t *stream, const uint8_t *ahead)
{
    struct class_test test = prepare_class(class);
    _Pragma("GCC unroll 2") for (size_t word = 0; word < words; word++)
    {
        __builtin_prefetch(ahead + 64 * word);
        UNROLLED
        for (size_t i = 0; i < 64; i += VECTOR_BYTES)
            store_bits(stream + word, i, class_bits(&test, form, load(text + 64 * word + i)));
    }
}

KERNEL static void classify(const struct byte_class *class, const uint8_t *text, size_t words,
                            uint64_t *stream, const uint8_t *ahead)
{
    switch (class_form(class)) {
    case CLASS_ONE:
        classify_form(class, CLASS_ONE, text, words, stream, ahead);
        break;
    case CLASS_RANGE:
        classify_form(class, CLASS_RANGE, text, words, stream, ahead);
        break;
    case CLASS_ASCII:
        classify_form(class, CLASS_ASCII, text, words, stream, ahead);
        break;
    default:
        classify_form(class, CLASS_ANY, text, words, stream, ahead);
    }
}

KERNEL static void compare_apart(const uint8_t *text, size_t distance, uint8_t difference, size_t words,
                                 uint64_t *stream)
{
    for (size_t word = 0; word < words; word++, text += 64) {
        UNROLLED
        for (size_t i = 0; i < 64; i += VECTOR_BYTES)
            store_bits(stream + word, i,
                       vector_equal_bits(load(text + i) ^ load(text + i + distance), splat(difference)));
    }
}

/* A block's hits. They are marked by a loop over whole cache lines, with no branch on what it finds. */
struct marks {
    const uint8_t *text;
    size_t early; /* the first so many bits are from before the block */
    size_t words;
    _Alignas(64) uint64_t bits[MOST_LISTED_HITS + STREAM_WORD_GROUP];
};

/* A hit is told by the bytes from `offset` after it. */
INLINE void begin_marks(struct marks *marks, const uint8_t *text, struct span block, size_t offset)
{
    marks->early = (uintptr_t)(text + block.start + offset) % 64;
    marks->text = text + block.start + offset - marks->early;
    marks->words = (marks->early + block.end - block.start + 63) / 64;
}

INLINE size_t list_marks(struct marks *marks, uint64_t flip, struct span block, struct hits *hits)
{
    size_t origin = block.start - marks->early;
    size_t count = 0;
    for (size_t i = 0; i < STREAM_WORD_GROUP; i++)
        marks->bits[marks->words + i] = flip;
    for (size_t first = 0; first < marks->words; first += 64) {
        uint64_t marked = 0;
        for (size_t i = 0; i < size_min(64, marks->words - first); i += VECTOR_BYTES / 8)
            marked |= vector_nonzero_words((word_vector)load(marks->bits + first + i) ^ flip) << i;
        for (; marked; marked &= marked - 1) {
            size_t word = first + (size_t)__builtin_ctzll(marked);
            hits[count++] = (struct hits){origin + 64 * word, marks->bits[word] ^ flip};
        }
    }
    if (count)
        hits[count - 1] = hits_before(hits[count - 1].at, hits[count - 1].mask, block.end);
    if (count && hits->at == origin)
        *hits = (struct hits){block.start, hits->mask >> marks->early};
    return count;
}

INLINE size_t scan_probes(struct probes probes, bool folds, const uint8_t *text, struct span block,
                          struct hits *hits, bool *near_special)
{
    struct marks marks;
    begin_marks(&marks, text, block, probes.offset[0]);
    const uint8_t *line = marks.text;
    vector specials = splat(1);
    _Pragma("GCC unroll 4") for (uint64_t *word = marks.bits, *end = word + marks.words; word < end;
                                 word++, line += 64)
    {
        __builtin_prefetch(line + PREFETCH_DISTANCE);
        UNROLLED
        for (size_t i = 0; i < 64; i += VECTOR_BYTES) {
            vector differences = splat(0);
            specials = with_specials(specials, load(line + i));
            UNROLLED
            for (size_t p = 0; p < PROBE_COUNT; p++) {
                vector bytes = p ? vector_beyond(line + i, (uint8_t)(probes.offset[p] - probes.offset[0]))
                                 : load(line + i);
                differences |= (folds ? bytes | splat(probes.fold[p]) : bytes) ^ splat(probes.value[p]);
            }
            store_bits(word, i, zero_bits(differences));
        }
    }
    /* The loop starts at the first probe, which may be up to a word into the block. */
    UNROLLED
    for (size_t i = 0; i < 64; i += VECTOR_BYTES)
        specials = with_specials(specials, load(text + block.start + i));
    *near_special = zero_bits(specials);
    return list_marks(&marks, 0, block, hits);
}

KERNEL static size_t list_probes(const struct probes *probes, const uint8_t *text, struct span block,
                                 struct hits *hits, bool *near_special)
{
    return probes->fold[0] | probes->fold[1] | probes->fold[2]
               ? scan_probes(*probes, true, text, block, hits, near_special)
               : scan_probes(*probes, false, text, block, hits, near_special);
}

INLINE size_t scan_fingerprints(const struct fingerprints *prints, size_t width, const uint8_t *text,
                                struct span block, struct hits *hits, bool *near_special)
{
    vector low[WIDE_FINGERPRINT];
    vector high[WIDE_FINGERPRINT];
    UNROLLED
    for (size_t p = 0; p < width; p++) {
        low[p] = vector_table(prints->low[p]);
        high[p] = vector_table(prints->high[p]);
    }
    struct marks marks;
    begin_marks(&marks, text, block, 0);
    const uint8_t *line = marks.text;
    vector specials = splat(1);
    _Pragma("GCC unroll 2") for (uint64_t *word = marks.bits, *end = word + marks.words; word < end;
                                 word++, line += 64)
    {
        __builtin_prefetch(line + PREFETCH_DISTANCE);
        UNROLLED
        for (size_t i = 0; i < 64; i += VECTOR_BYTES) {
            vector buckets = splat(0xff);
            specials = with_specials(specials, load(line + i));
            UNROLLED
            for (size_t p = 0; p < width; p++) {
                vector bytes = p ? vector_beyond(line + i, (uint8_t)p) : load(line + i);
                buckets &= vector_lookup(low[p], bytes) & vector_lookup(high[p], high_nibbles(bytes));
            }
            store_bits(word, i, zero_bits(buckets));
        }
    }
    *near_special = zero_bits(specials);
    return list_marks(&marks, UINT64_MAX, block, hits);
}

KERNEL static size_t list_fingerprints(const struct fingerprints *prints, const uint8_t *text,
                                       struct span block, struct hits *hits, bool *near_special)
{
    return prints->width == NARROW_FINGERPRINT
               ? scan_fingerprints(prints, NARROW_FINGERPRINT, text, block, hits, near_special)
               : scan_fingerprints(prints, WIDE_FINGERPRINT, text, block, hits, near_special);
}

/* `first` if it is not 64, else 64 + `second`, with no branch. */
INLINE size_t nearer(size_t first, size_t second)
{
    return first + (second & -(first / 64));
}

INLINE size_t zeroes_above(uint64_t mask)
{
    return mask ? (size_t)__builtin_clzll(mask) : 64;
}

INLINE size_t zeroes_below(uint64_t mask)
{
    return mask ? (size_t)__builtin_ctzll(mask) : 64;
}

KERNEL static struct span line_around(const uint8_t *text, struct span lines, size_t at, uint8_t terminator)
{
    /* Most lines end within this reach, and so cost no mispredicted branch. */
    enum { REACH = 128 };
    vector wanted = splat(terminator);
    const uint8_t *here = text + at;
    size_t before =
        nearer(zeroes_above(equal_word(here - 64, wanted)), zeroes_above(equal_word(here - 128, wanted)));
    size_t rest = nearer(zeroes_below(equal_word(here, wanted)), zeroes_below(equal_word(here + 64, wanted)));
    struct span line = {at - size_min(before, at - lines.start), size_min(at + rest + 1, lines.end)};
    if (before == REACH)
        line.start = line_start(text, lines.start, line.start, terminator);
    if (rest == REACH)
        line.end = line_after(text, size_min(at + REACH, lines.end), lines.end, terminator);
    return line;
}

KERNEL static bool reverse(uint8_t *reversed, const uint8_t *text, size_t size)
{
    vector specials = splat(1);
    /* The text is read forwards, as memory prefers, and the copy is written in whole aligned vectors. */
    _Pragma("GCC unroll 2") for (size_t left = (size + VECTOR_BYTES - 1) / VECTOR_BYTES * VECTOR_BYTES;
                                 left > 0; left -= VECTOR_BYTES)
    {
        vector bytes = vector_reverse(load(text + size - left));
        memcpy(reversed + left - VECTOR_BYTES, &bytes, sizeof bytes);
        specials = with_specials(specials, bytes);
    }
    return zero_bits(specials);
}

INLINE bool shift_words(uint64_t *out, const uint64_t *moved, unsigned shift, const uint64_t *mask,
                        const uint64_t *kept, size_t words)
{
    word_vector any = {0};
    word_vector up = any + shift;
    word_vector down = 64 - up;
    _Pragma("GCC unroll 2") for (size_t i = 0; i < words; i += VECTOR_BYTES / 8)
    {
        word_vector bits = (word_vector)load(moved + i);
        if (shift)
            bits = bits << up | (word_vector)load(moved + i - 1) >> down;
        bits &= (word_vector)load(mask + i);
        if (kept)
            bits |= (word_vector)load(kept + i);
        any |= bits;
        memcpy(out + i, &bits, sizeof bits);
    }
    return nonzero_bits((vector)any) != 0;
}

KERNEL static bool shift_streams(uint64_t *out, const uint64_t *moved, unsigned shift, const uint64_t *mask,
                                 const uint64_t *kept, size_t words)
{
    /* The calls differ only in what the compiler knows of them. */
    if (!shift)
        return shift_words(out, moved, 0, mask, kept, words);
    if (!kept)
        return shift_words(out, moved, shift, mask, NULL, words);
    return shift_words(out, moved, shift, mask, kept, words);
}

/* Adding a marker to a run of ones carries it to the run's end, and clears each bit on the way. */
INLINE word_vector spread_within_words(word_vector markers, word_vector ones)
{
    word_vector entered = markers << 1 & ones;
    return markers | entered | (~(entered + ones) & ones);
}

KERNEL static void spread_markers(uint64_t *out, const uint64_t *markers, const uint64_t *mask, uint64_t flip,
                                  size_t words)
{
    /* Each word takes the carry that the word before makes on its own. That is all the carries, unless one
     * goes right through a word. */
    word_vector passed = {0};
    for (size_t i = 0; i < words; i += VECTOR_BYTES / 8) {
        word_vector ones = (word_vector)load(mask + i) ^ flip;
        word_vector own = spread_within_words((word_vector)load(markers + i), ones);
        word_vector carry =
            spread_within_words((word_vector)load(markers + i - 1), (word_vector)load(mask + i - 1) ^ flip) >>
            63;
        word_vector carried = ~(ones + carry) & ones & ~own;
        passed |= carried;
        own |= carried;
        memcpy(out + i, &own, sizeof own);
    }
    if (!nonzero_bits((vector)(passed >> 63)))
        return;
    for (size_t i = 1, last = out[0]; i < words; i++) {
        uint64_t ones = mask[i] ^ flip;
        out[i] = last = out[i] | (~(ones + 1) & ones & (uint64_t)((int64_t)last >> 63));
    }
}

KERNEL static size_t count_bits(const uint64_t *stream, size_t words)
{
    size_t count = 0;
    _Pragma("GCC unroll 4") for (size_t i = 0; i < words; i++) count +=
        (size_t)__builtin_popcountll(stream[i]);
    return count;
}

/* Places are written `batch` at a time, whether or not there are so many, since the count cannot be
 * predicted. */
INLINE void list_word(uint64_t bits, size_t first, size_t batch, uint16_t *places)
{
#ifdef vector_places
    (void)batch;
    vector packed = vector_places(bits);
    pair_vector widened = (pair_vector)vector_widen(packed, 0) + (uint16_t)first;
    memcpy(places, &widened, sizeof widened);
    if (__builtin_popcountll(bits) > 32) {
        widened = (pair_vector)vector_widen(packed, 1) + (uint16_t)first;
        memcpy(places + 32, &widened, sizeof widened);
    }
#else
    do {
        UNROLLED
        for (size_t i = 0; i < batch; i++, bits &= bits - 1) {
            *places++ = (uint16_t)(first + (size_t)__builtin_ctzll(bits | UINT64_C(1) << 63));
            KEEP_IN_ORDER("+r", places);
        }
    } while (bits);
#endif
}

INLINE size_t list_words(const uint64_t *stream, size_t words, size_t batch, uint16_t *places)
{
    size_t count = 0;
    for (size_t word = 0; word < words; word++) {
        uint64_t bits = stream[word];
        list_word(bits, 64 * word, batch, places + count);
        count += (size_t)__builtin_popcountll(bits);
    }
    return count;
}

/* A batch that most words fit in spares a mispredicted branch for each. */
KERNEL static size_t list_bits(const uint64_t *stream, size_t words, uint16_t *places)
{
    size_t count = VECTOR_BYTES < 64 ? count_bits(stream, words) : 0;
    return count > 5 * words       ? list_words(stream, words, 16, places)
           : 2 * count > 3 * words ? list_words(stream, words, 8, places)
                                   : list_words(stream, words, 4, places);
}

/* A bit for each quote, backslash and control byte among 64. A quote with that one bit flipped is a space. */
INLINE uint64_t string_stops(const uint8_t *text)
{
    uint64_t stops = 0;
    UNROLLED
    for (size_t i = 0; i < 64; i += VECTOR_BYTES) {
        vector bytes = load(text + i);
        vector flipped = bytes ^ splat('"' ^ ' ');
        stops |= (vector_equal_bits(vector_min(flipped, splat(' ')), flipped) |
                  vector_equal_bits(bytes, splat('\\')))
                 << i;
    }
    return stops;
}

/* The stops of some 64 bytes. Finding them is slow to answer, so they serve for all the short strings that
 * end there. */
struct stop_window {
    const uint8_t *start;
    uint64_t stops;
};

/* The first stop from `at` on. A long string is read in wide steps, so that its length costs few
 * mispredictions, and leaves no window, so that the next has the same place in every line. */
INLINE const uint8_t *find_string_stop(struct stop_window *window, const uint8_t *at)
{
    if (at - window->start >= 64)
        *window = (struct stop_window){at, string_stops(at)};
    uint64_t stops = window->stops >> (at - window->start);
    if (stops)
        return at + __builtin_ctzll(stops);
    for (at = window->start + 64;; at += 128) {
        uint64_t first = string_stops(at);
        uint64_t second = string_stops(at + 64);
        if (first | second)
            return at + nearer(zeroes_below(first), zeroes_below(second));
    }
}

/* For a string with a backslash at `at`: its closing quote, or NULL if a control byte comes first. Each
 * window is used up, since JSON inside a string has an escape every few bytes. */
INLINE const uint8_t *find_end_of_escaped_string(const uint8_t *at)
{
    for (const uint8_t *start = at;; start += 64) {
        for (uint64_t stops = string_stops(start); stops; stops &= stops - 1) {
            const uint8_t *stop = start + __builtin_ctzll(stops);
            if (stop < at)
                continue;
            if (*stop != '\\' || stop[1] < ' ')
                return *stop == '"' ? stop : NULL;
            at = stop + 2;
            /* What is escaped is usually a quote, and so the next stop. */
            stops &= ~(UINT64_C(2) << (stop - start));
        }
    }
}

INLINE bool has_text_of(const struct shape_step *step, const uint8_t *at)
{
    uint64_t same = vector_equal_bits(load(at), load(step->text));
    for (size_t i = VECTOR_BYTES; i < sizeof step->text && i < step->size; i += VECTOR_BYTES)
        same |= vector_equal_bits(load(at + i), load(step->text + i)) << i;
    return !(step->mask & ~same);
}

KERNEL static const struct shape_step *follow_shape(const struct shape_step *steps, struct slice lines,
                                                    uint8_t terminator, struct shaped_line *line)
{
    const uint8_t *at = lines.bytes;
    struct slice *values = line->values;
    struct stop_window window = {at, string_stops(at)};
    line->escaped = 0;
    for (const struct shape_step *step = steps;;) {
        const uint8_t *value = at + step->size;
        bool fits = has_text_of(step, at);
        if (__builtin_expect(fits && step->value == SHAPE_STRING, 1)) {
            if (__builtin_expect(*(at = find_string_stop(&window, value)) != '"', 0)) {
                if (!(at = find_end_of_escaped_string(at)))
                    return NULL;
                line->escaped |= step->slot == SHAPE_NO_SLOT ? 0 : UINT64_C(1) << step->slot;
            }
        } else if (!fits || (step->value == SHAPE_BARE && shape_ends_bare_value(*value))) {
            if (!step->otherwise)
                return NULL;
            step = steps + step->otherwise;
            continue;
        } else if (step->value == SHAPE_REST) {
            uint64_t ends = 0;
            for (at = value - 1;
                 at < lines.bytes + lines.size && !(ends = equal_word(at, splat(terminator)));)
                at += 64;
            line->after = at + zeroes_below(ends) + 1;
            return line->after <= lines.bytes + lines.size ? step : NULL;
        } else {
            for (at = value; step->value == SHAPE_BARE && !shape_ends_bare_value(*++at);)
                continue;
        }
        values[step++->slot] = (struct slice){value, (size_t)(at - value)};
    }
}

KERNEL static bool run_shuffle(const struct shuffle_dfa *dfa, struct lanes *lanes, size_t steps,
                               uint32_t stop)
{
    for (; steps > 0; steps--) {
        narrow states[LANE_COUNT];
        UNROLLED
        for (size_t lane = 0; lane < LANE_COUNT; lane++)
            states[lane] = (narrow){(uint8_t)lanes->state[lane]};
        UNROLLED
        for (size_t i = 0; i < LANE_STEP; i++) {
            UNROLLED
            for (size_t lane = 0; lane < LANE_COUNT; lane++) {
                narrow moves;
                memcpy(&moves, dfa->next[lanes->at[lane][i]], sizeof moves);
                states[lane] = narrow_lookup(moves, states[lane]);
                KEEP_IN_ORDER(NARROW_REGISTER, states[lane]);
            }
        }
        bool stopped = false;
        UNROLLED
        for (size_t lane = 0; lane < LANE_COUNT; lane++) {
            lanes->reached[lane] = states[lane][0];
            stopped |= states[lane][0] <= stop;
        }
        if (stopped)
            return true;
        UNROLLED
        for (size_t lane = 0; lane < LANE_COUNT; lane++) {
            lanes->state[lane] = states[lane][0];
            lanes->at[lane] += LANE_STEP;
        }
    }
    return false;
}

typedef uint32_t quad_vector __attribute__((vector_size(VECTOR_BYTES)));

INLINE vector gram_codes(vector bytes)
{
    vector letters = (vector)((vector)((bytes | 0x20) - 'a') < 26);
    vector digits = (vector)((vector)(bytes - '0') < 10);
    vector joiners = (vector)(bytes == '.') | (vector)(bytes == '_') | (vector)(bytes == '-');
    vector others = ~(letters | digits | joiners);
    return (bytes & ((letters & 0x1f) | (digits & 0x0f) | (joiners & 0x1f) | (others & 0x3f))) |
           (digits & 0x80) | (joiners & 0x20) | (others & 0x40);
}

/* Each lane has the two slots of one place. The lanes of a load are four bytes apart, so four loads cover all
 * places, out of order. A byte for each slot spares the stores from waiting for each other. */
KERNEL static void mark_grams(const uint8_t *text, size_t words, uint8_t *slots)
{
    enum { STEP_BYTES = 1024 };
    _Alignas(64) uint8_t codes[STEP_BYTES + VECTOR_BYTES];
    _Alignas(64) uint32_t pairs[STEP_BYTES];
    for (size_t done = 0, size; done < 64 * words; done += size) {
        size = size_min(64 * words - done, STEP_BYTES);
        for (size_t i = 0; i <= size; i += VECTOR_BYTES) {
            vector coded = gram_codes(load(text + done + i));
            memcpy(codes + i, &coded, sizeof coded);
        }
        for (size_t i = 0; i < size; i += VECTOR_BYTES) {
            UNROLLED
            for (size_t phase = 0; phase < 4; phase++) {
                quad_vector first = (quad_vector)load(codes + i + phase);
                quad_vector last = (quad_vector)load(codes + i + phase + LONG_GRAM - SHORT_GRAM);
                quad_vector hash = first * SHORT_GRAM_MULTIPLIER;
                quad_vector long_counts = (quad_vector)(((first | last) & GRAM_DIGITS) == 0) |
                                          (quad_vector)(((first | last) & GRAM_SEPARATORS) == 0);
                quad_vector pair = (hash >> 16 & (quad_vector)((first & GRAM_DIGITS) == 0)) |
                                   ((hash + last * LONG_GRAM_MULTIPLIER) & long_counts & 0xffff0000U);
                memcpy(pairs + i + phase * (VECTOR_BYTES / 4), &pair, sizeof pair);
            }
        }
        _Pragma("GCC unroll 8") for (size_t i = 0; i < size; i++)
        {
            uint32_t pair = pairs[i];
            slots[pair & 0xffff] = slots[pair >> 16] = 1;
        }
    }
}

const struct simd KERNELS = {.name = KERNELS_NAME, .slowness = VECTOR_BYTES < 32 ? 2 : 1, SIMD_KERNELS};
