#include "output/page.h"

#include <stdarg.h>

void page_message(struct page *page, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *message = memory_format(format, arguments);
    va_end(arguments);
    page_mark(page, MARK_MESSAGE, slice_of(message));
    free(message);
}

void page_mark(struct page *page, enum mark_kind kind, struct slice text)
{
    struct page_mark mark = {page->bytes.count, kind};
    bytes_append(&mark.text, text.bytes, text.size);
    vec_push(&page->marks, mark);
}

void page_take(struct page *page, struct page *more)
{
    for (size_t i = 0; i < more->marks.count; i++) {
        more->marks.items[i].at += page->bytes.count;
        vec_push(&page->marks, more->marks.items[i]);
    }
    bytes_append(&page->bytes, more->bytes.items, more->bytes.count);
    more->bytes.count = more->marks.count = 0;
}

void page_clear(struct page *page)
{
    while (page->marks.count)
        free(vec_pop(&page->marks).text.items);
    page->bytes.count = 0;
}

void page_free(struct page *page)
{
    page_clear(page);
    vec_free(&page->bytes);
    vec_free(&page->marks);
}
