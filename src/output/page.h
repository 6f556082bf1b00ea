/* Output that one thread has formatted and that waits for its turn to be written. */
#pragma once

#include "base/bytes.h"

#include <stdatomic.h>

enum mark_kind {
    MARK_MESSAGE, /* the text is a line for standard error, kept in order with the output */
    MARK_GROUP, /* a file's first group of context: the text goes before it, unless it is the first of all */
    MARK_HEADING, /* the text goes before any more output, unless it was the last heading too */
    /* For line ends that --replace takes away. The text of the first two is a struct line_joint. */
    MARK_LINE_GOES_ON, /* what came before has no end yet */
    MARK_HEAD,     /* if the line that goes on is the one before this, the head that follows is dropped… */
    MARK_HEAD_END, /* …up to here */
};

/* Where in the input a line that is being printed has come to. */
struct line_joint {
    uint64_t file; /* a hash of its name, never 0 */
    uint64_t offset;
    uint64_t empty_from; /* if nothing was printed for it, where it started; or else NOT_EMPTY */
    uint8_t terminator;
};

#define NOT_EMPTY UINT64_MAX

/* Something to do at an offset of the page, which only the writer can. */
struct page_mark {
    size_t at;
    enum mark_kind kind;
    byte_vec text;
    atomic_bool *said; /* if not NULL, a message is dropped if this is set, and sets it otherwise */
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
