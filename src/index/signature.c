#include "index/signature.h"

#include "base/limits.h"
#include "input/colour_codes.h"
#include "syntax/requirement.h"

enum { CAPITALS = 4, STEP_WORDS = 64 };

static uint32_t capitals_slot(const uint8_t *text)
{
    return FIRST_CAPITALS_SLOT + (load_little(text, CAPITALS) * SHORT_GRAM_MULTIPLIER >> 16) %
                                     (SIGNATURE_SLOTS - FIRST_CAPITALS_SLOT);
}

static uint32_t escape_slot(uint8_t byte)
{
    return FIRST_ESCAPE_SLOT + (byte - (unsigned)'A' < 26 ? byte | 0x20U : byte);
}

static bool is_rare_letter(const uint8_t *text)
{
    static const uint32_t letters[] = {RARE_LETTERS};
    uint32_t symbol;
    utf8_decode(text, 4, &symbol);
    for (size_t i = 0; i < COUNT_OF(letters); i++)
        if (letters[i] == symbol)
            return true;
    return false;
}

static struct byte_class class_of(const char *ranges)
{
    struct byteset members = {0};
    for (; *ranges; ranges += 2)
        byteset_add_range(&members, (uint8_t)ranges[0], (uint8_t)ranges[1]);
    return byte_class_of(&members);
}

/* It reads into the padding, which can only set more slots. */
static void mark_text(uint8_t *slots, const struct simd *simd, struct slice text)
{
    struct byte_class capital = class_of("AZ");
    struct byte_class sign =
        class_of("\\\\\xc4\xc5\xe2\xe2"); /* a backslash, or the first byte of a rare letter */
    uint64_t capitals[STEP_WORDS + 1 + STREAM_WORD_GROUP];
    uint64_t signs[STEP_WORDS + STREAM_WORD_GROUP];
    for (size_t done = 0, words; done < text.size; done += 64 * words) {
        const uint8_t *bytes = text.bytes + done;
        words = size_min((text.size - done + 63) / 64, STEP_WORDS);
        simd->mark_grams(bytes, words, slots);
        simd->classify(&capital, bytes, words + 1, capitals, bytes);
        simd->classify(&sign, bytes, words, signs, bytes + 64 * words);
        for (size_t word = 0; word < words; word++, bytes += 64) {
            uint64_t runs = capitals[word];
            for (size_t shift = 1; shift < CAPITALS; shift++)
                runs &= capitals[word] >> shift | capitals[word + 1] << (64 - shift);
            for (; runs; runs &= runs - 1)
                slots[capitals_slot(bytes + __builtin_ctzll(runs))] = 1;
            for (uint64_t rest = signs[word]; rest; rest &= rest - 1) {
                const uint8_t *at = bytes + __builtin_ctzll(rest);
                slots[*at == '\\' ? escape_slot(at[1]) : is_rare_letter(at) ? RARE_LETTER_SLOT : 0] = 1;
            }
        }
    }
}

void signature_make(struct signature *signature, struct signature_maker *maker, const struct simd *simd,
                    struct slice text)
{
    struct byte_class marked = class_of("\1\1");
    struct slice visible = colour_codes_strip(text, &maker->visible);
    memset(maker->slots, 0, sizeof maker->slots);
    mark_text(maker->slots, simd, text);
    if (visible.size < text.size)
        mark_text(maker->slots, simd, visible);
    simd->classify(&marked, maker->slots, SIGNATURE_WORDS, signature->words, maker->slots);
}

void signature_slots(struct slice string, id_vec *slots)
{
    size_t capitals = 0;
    for (size_t at = 0; at < string.size; at++) {
        const uint8_t *here = string.bytes + at;
        size_t left = string.size - at;
        capitals = *here - (unsigned)'A' < 26 ? capitals + 1 : 0;
        uint32_t found[] = {capitals >= CAPITALS ? capitals_slot(here + 1 - CAPITALS) : 0,
                            left > 1 && *here == '\\' ? escape_slot(here[1]) : 0,
                            left >= LONG_GRAM ? gram_slot(here, LONG_GRAM) : 0,
                            left >= SHORT_GRAM ? gram_slot(here, SHORT_GRAM) : 0};
        for (size_t i = 0; i < COUNT_OF(found); i++)
            if (found[i])
                vec_push(slots, found[i]);
    }
}
