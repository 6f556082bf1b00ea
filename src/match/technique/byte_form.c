#include "match/technique/byte_form.h"

#include "regex/print.h"

static void add_encodings(struct byte_form *form, uint32_t first, uint32_t last, size_t length)
{
    uint8_t low[4];
    uint8_t high[4];
    utf8_encode(first, low);
    utf8_encode(last, high);
    form->members[length - 1] += last - first + 1;
    struct byteset *bytes = form->bytes[length - 1];
    byteset_add_range(&bytes[0], low[0], high[0]);
    for (size_t i = 1; i < length; i++) {
        size_t shift = 6 * (length - 1 - i);
        size_t count = size_min((last >> shift) - (first >> shift) + 1, 64);
        for (size_t step = 0; step < count; step++)
            byteset_add(&bytes[i], (uint8_t)(0x80 | ((low[i] + step) & 0x3f)));
    }
}

void byte_form_of(const struct plan_request *request, charset_id id, struct byte_form *form)
{
    static const uint32_t firsts[] = {0, 0x80, 0x800, 0x10000, SYMBOL_STRAY_BASE};
    const struct syntax *syntax = request->syntax;
    const struct charset *set = charset_get(&syntax->charsets, id);
    *form = (struct byte_form){0};
    form->bytes[0][0] = set->low;
    for (size_t i = 0; syntax->charmap.utf8 && i < set->count; i++) {
        struct symbol_range range = set->ranges[i];
        form->bytes[0][0].words[2] = form->bytes[0][0].words[3] = 0;
        for (size_t length = 2; length <= 4; length++)
            if (range.first < firsts[length] && range.last >= firsts[length - 1])
                add_encodings(form, (uint32_t)size_max(range.first, firsts[length - 1]),
                              (uint32_t)size_min(range.last, firsts[length] - 1), length);
        if (range.last >= SYMBOL_FIRST_STRAY)
            byteset_add_range(&form->strays,
                              (uint32_t)size_max(range.first, SYMBOL_FIRST_STRAY) - SYMBOL_STRAY_BASE,
                              range.last - SYMBOL_STRAY_BASE);
    }
    byteset_remove(&form->bytes[0][0], request->ending.terminator);
    form->members[0] = byteset_count(&form->bytes[0][0]);
}

struct byteset byte_form_other_leads(const struct byte_form *form, size_t length)
{
    struct byteset leads = form->strays;
    for (size_t i = 0; i < 4; i++)
        if (i + 1 != length)
            byteset_add_all(&leads, &form->bytes[i][0]);
    return leads;
}

void byteset_print(byte_vec *out, const struct byteset *set)
{
    range_vec ranges = {0};
    for (unsigned byte = byteset_next(set, 0); byte < 256; byte = byteset_next(set, byte + 1))
        ranges_add(&ranges, byte, byte);
    ranges_normalize(&ranges);
    charset_print(out, &(struct charset){ranges.items, ranges.count, *set}, (struct notation){.bytes = true});
    vec_free(&ranges);
}
