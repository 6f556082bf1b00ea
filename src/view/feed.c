#include "view/feed.h"

#include <errno.h>
#include <unistd.h>

/* Its packed hits, or its figures, follow. */
struct frame {
    uint64_t kind, size;
    uint64_t first_hit;
};

/* The screen has gone if it cannot be written. */
static void write_all(struct slice bytes)
{
    while (bytes.size) {
        ssize_t count = write(STDOUT_FILENO, bytes.bytes, bytes.size);
        if (count < 0 && errno != EINTR)
            _exit(0);
        if (count > 0)
            bytes = (struct slice){bytes.bytes + count, bytes.size - (size_t)count};
    }
}

void feed_send(enum frame_kind kind, uint64_t first_hit, struct slice body)
{
    write_all(
        (struct slice){(const uint8_t *)&(struct frame){kind, body.size, first_hit}, sizeof(struct frame)});
    write_all(body);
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
            hit_list_free(&feed->tail);
        if (frame.kind == FRAME_TAIL || frame.kind == FRAME_WINDOW)
            hit_list_add(frame.kind == FRAME_TAIL ? &feed->tail : &feed->window, frame.first_hit, body);
    }
    if (done)
        bytes_drop(bytes, done);
}

void feed_free(struct feed *feed)
{
    hit_list_free(&feed->window);
    hit_list_free(&feed->tail);
    *feed = (struct feed){0};
}
