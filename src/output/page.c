#include "output/page.h"

#include <stdarg.h>

void page_message(struct page *page, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *message = memory_format(format, arguments);
    va_end(arguments);
    vec_push(&page->marks, (struct page_mark){page->bytes.count, message});
}

void page_mark_group(struct page *page, struct slice separator)
{
    vec_push(&page->marks, (struct page_mark){page->bytes.count, NULL, separator});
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
        free(vec_pop(&page->marks).message);
    page->bytes.count = 0;
}

void page_free(struct page *page)
{
    page_clear(page);
    vec_free(&page->bytes);
    vec_free(&page->marks);
}
