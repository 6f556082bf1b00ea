/* Kernels that test bytes against a class, or against each other. */
#pragma once

#include "simd/kernels/vectors.h"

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

/* The range of all 256 bytes has no bound below it to compare with, so it uses the tables. */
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
