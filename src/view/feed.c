#include "view/feed.h"

#include <unistd.h>

#include "input/file.h"

/* What precedes a frame's body. */
struct frame {
    uint64_t kind, size;
    uint64_t first_unit;
};

void feed_send(enum frame_kind kind, uint64_t first_unit, struct slice body)
{
    struct frame frame = {kind, body.size, first_unit};
    /* If a write fails, the screen has gone. */
    if (file_write(STDOUT_FILENO, (struct slice){(const uint8_t *)&frame, sizeof frame}) ||
        file_write(STDOUT_FILENO, body))
        _exit(0);
}

void feed_take(struct feed *feed, byte_vec *bytes)
{
    size_t done = 0;
    for (struct frame frame; bytes->count - done >= sizeof frame; done += sizeof frame + (size_t)frame.size) {
        memcpy(&frame, bytes->items + done, sizeof frame);
        if (bytes->count - done - sizeof frame < frame.size)
            break;
        struct slice body = {bytes->items + done + sizeof frame, (size_t)frame.size};
        feed->has_begun = true;
        feed->files_have_changed |= frame.kind == FRAME_CHANGE;
        if (frame.kind == FRAME_FIGURES)
            memcpy(&feed->figures, body.bytes, sizeof feed->figures);
        if (frame.kind == FRAME_TAIL)
            unit_list_free(&feed->tail);
        if (frame.kind == FRAME_TAIL || frame.kind == FRAME_WINDOW)
            unit_list_add(frame.kind == FRAME_TAIL ? &feed->tail : &feed->window, frame.first_unit, body);
    }
    if (done)
        bytes_drop(bytes, done);
}

void feed_free(struct feed *feed)
{
    unit_list_free(&feed->window);
    unit_list_free(&feed->tail);
    *feed = (struct feed){0};
}
