/* Output that one thread has formatted and that waits for its turn to be written. */
#pragma once

#include "base/bytes.h"

#include <stdatomic.h>

enum mark_kind {
    MARK_MESSAGE, /* The text is a line for standard error, kept in order with the output. */
    /* A file's first group of context starts here. The text is a separator, written unless no group came
     * before. */
    MARK_GROUP,
    /* The text is a heading, written before any more output, unless it equals the last heading. */
    MARK_HEADING,
    /* These three join lines whose ends --replace took away. The text of the first two is a struct
     * line_joint. */
    MARK_LINE_GOES_ON, /* the line that was just printed has no end yet */
    MARK_PREFIX,       /* a line's prefix starts; it is dropped if the line continues that one */
    MARK_PREFIX_END,   /* the prefix ends */
};

/* The place in the input that a printed line has reached. */
struct line_joint {
    uint64_t file; /* a hash of its name, never 0 */
    uint64_t offset;
    uint64_t empty_from; /* if nothing was printed for the line, where it started; else NOT_EMPTY */
    uint8_t terminator;
};

#define NOT_EMPTY UINT64_MAX

/* An action at an offset of the page. It depends on earlier pages, so only the sink can carry it out. */
struct page_mark {
    size_t at;
    enum mark_kind kind;
    byte_vec text;
    /* If not NULL, a flag that lets a message be given once: the message is dropped if it is set, and sets
     * it. */
    atomic_bool *said;
};

/* A zeroed page is empty. */
struct page {
    byte_vec bytes;
    VEC(struct page_mark) marks;

    /* If not NULL, called to empty a page that has grown too large. */
    void (*spill)(void *context);
    void *context;
};

#define PAGE_SPILL_BYTES ((size_t)4 << 20)

__attribute__((format(printf, 2, 3))) void page_message(struct page *page, const char *format, ...);
void page_mark(struct page *page, enum mark_kind kind, struct slice text);

/* Moves all of `more` to the end of `page`. */
void page_take(struct page *page, struct page *more);
void page_clear(struct page *page);
void page_free(struct page *page);

static inline bool page_is_empty(const struct page *page)
{
    return page->bytes.count == 0 && page->marks.count == 0;
}

static inline void page_spill_if_full(struct page *page)
{
    if (page->bytes.count > PAGE_SPILL_BYTES && page->spill)
        page->spill(page->context);
}
