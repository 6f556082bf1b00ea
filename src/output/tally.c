#include "output/tally.h"

#include "output/terminal.h"

void tally_add(struct tally *tally, struct slice text, uint64_t count)
{
    uint32_t id = intern_add(&tally->texts, text.bytes, text.size);
    if (id == tally->counts.count)
        vec_push(&tally->counts, 0);
    tally->counts.items[id] += count;
}

void tally_merge(struct tally *tally, struct tally *other)
{
    if (tally->counts.count < other->counts.count) {
        struct tally smaller = *tally;
        *tally = *other;
        *other = smaller;
    }
    for (size_t i = 0; i < other->counts.count; i++)
        tally_add(tally, other->texts.keys.items[i], other->counts.items[i]);
    tally_free(other);
}

void tally_free(struct tally *tally)
{
    intern_free(&tally->texts);
    vec_free(&tally->counts);
}

struct row {
    uint64_t count;
    struct slice text;
};

static int compare_rows(const void *a, const void *b)
{
    const struct row *left = a;
    const struct row *right = b;
    if (left->count != right->count)
        return left->count > right->count ? -1 : 1;
    int order = memcmp(left->text.bytes, right->text.bytes, size_min(left->text.size, right->text.size));
    return order ? order : (left->text.size > right->text.size) - (left->text.size < right->text.size);
}

void tally_print(const struct tally *tally, struct page *page, uint8_t terminator, bool to_terminal)
{
    VEC(struct row) rows = {0};
    vec_reserve(&rows, tally->counts.count);
    for (size_t i = 0; i < tally->counts.count; i++)
        vec_push(&rows, (struct row){tally->counts.items[i], tally->texts.keys.items[i]});
    vec_sort(&rows, compare_rows);
    for (size_t i = 0; i < rows.count; i++) {
        bytes_append_number(&page->bytes, rows.items[i].count, 0);
        vec_push(&page->bytes, '\t');
        if (to_terminal)
            terminal_append(&page->bytes, rows.items[i].text, TERMINAL_LINE);
        else
            bytes_append(&page->bytes, rows.items[i].text.bytes, rows.items[i].text.size);
        vec_push(&page->bytes, terminator);
        page_spill_if_full(page);
    }
    vec_free(&rows);
}
