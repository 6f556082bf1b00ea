#include "output/sink.h"

#include "base/clock.h"
#include "base/limits.h"
#include "input/file.h"
#include "output/terminal.h"

#include <errno.h>
#include <poll.h>
#include <stdarg.h>
#include <unistd.h>

#define FIRST_BUFFER_BYTES (64 * KIB)
#define LARGE_BUFFER_BYTES (256 * KIB)
#define CHECK_INTERVAL (50 * MILLISECOND)

void sink_init(struct sink *sink, const char *program)
{
    *sink = (struct sink){.program = program};
    /* Recursive, since memory may run out while it is held. */
    pthread_mutexattr_t attributes;
    pthread_mutexattr_init(&attributes);
    pthread_mutexattr_settype(&attributes, PTHREAD_MUTEX_RECURSIVE);
    pthread_mutex_init(&sink->lock, &attributes);
    pthread_mutexattr_destroy(&attributes);
}

void sink_free(struct sink *sink)
{
    vec_free(&sink->buffer);
    vec_free(&sink->heading);
    intern_free(&sink->said);
}

/* 0, or the errno. */
static int write_all(int descriptor, struct slice bytes)
{
    if (bytes.size)
        terminal_erase_status();
    return file_write(descriptor, bytes);
}

static void write_out(struct sink *sink, struct slice bytes)
{
    /* Output that has filled a buffer is probably long, so later writes are larger. */
    if (bytes.size >= FIRST_BUFFER_BYTES / 2 && !sink->widened) {
        sink->widened = true;
        system_enlarge_pipe(STDOUT_FILENO, MIB);
    }
    if (!sink->failure)
        sink->failure = write_all(STDOUT_FILENO, bytes);
}

static void flush(struct sink *sink)
{
    write_out(sink, bytes_slice(&sink->buffer));
    sink->buffer.count = 0;
}

static void add(struct sink *sink, struct slice bytes)
{
    bool goes_alone = bytes.size > FIRST_BUFFER_BYTES;
    if (goes_alone ||
        sink->buffer.count + bytes.size > (sink->widened ? LARGE_BUFFER_BYTES : FIRST_BUFFER_BYTES))
        flush(sink);
    if (goes_alone)
        write_out(sink, bytes);
    else
        bytes_append(&sink->buffer, bytes.bytes, bytes.size);
}

static void say(struct sink *sink, const char *message)
{
    size_t said = sink->said.keys.count;
    if (sink->says_once && intern_add(&sink->said, message, strlen(message)) < said)
        return;
    flush(sink);
    byte_vec line = {0};
    bytes_printf(&line, "%s: ", sink->program);
    if (sink->guards_messages && isatty(STDERR_FILENO))
        terminal_append(&line, slice_of(message), TERMINAL_MESSAGE);
    else
        bytes_append_string(&line, message);
    vec_push(&line, '\n');
    write_all(STDERR_FILENO, bytes_slice(&line));
    vec_free(&line);
}

static void end_open_line(struct sink *sink)
{
    if (sink->open_line.file)
        add(sink, (struct slice){&sink->open_line.terminator, 1});
    sink->open_line.file = 0;
}

static void join_lines(struct sink *sink, const struct page_mark *mark)
{
    struct line_joint joint;
    memcpy(&joint, mark->text.items, sizeof joint);
    bool follows = sink->open_line.file == joint.file &&
                   sink->open_line.offset == (mark->kind == MARK_PREFIX ? joint.offset : joint.empty_from);
    if (mark->kind == MARK_LINE_GOES_ON && (follows || joint.empty_from == NOT_EMPTY))
        sink->open_line = joint;
    sink->drops_prefix = mark->kind == MARK_PREFIX && follows;
    if (sink->drops_prefix)
        sink->open_line.file = 0;
}

/* Adds output, after any heading that is due. An empty line comes before each heading but the first. */
static void add_under_heading(struct sink *sink, struct slice bytes)
{
    if (sink->divert)
        bytes = sink->divert(sink->context, bytes);
    if (sink->drops_prefix || bytes.size == 0)
        return;
    end_open_line(sink);
    if (sink->heading_is_due) {
        add(sink, slice_of(sink->has_headed ? "\n" : ""));
        add(sink, bytes_slice(&sink->heading));
        sink->has_headed = true;
        sink->heading_is_due = false;
    }
    add(sink, bytes);
}

static void act_on(struct sink *sink, struct page_mark *mark)
{
    struct slice text = bytes_slice(&mark->text);
    if (mark->kind == MARK_MESSAGE && !(mark->said && atomic_exchange(mark->said, true))) {
        say(sink, bytes_string(&mark->text));
    } else if (mark->kind == MARK_GROUP) {
        if (sink->has_group && !sink->heading_is_due)
            add_under_heading(sink, text);
        sink->has_group = true;
    } else if (mark->kind == MARK_HEADING && !slice_equals(text, bytes_slice(&sink->heading))) {
        sink->heading.count = 0;
        bytes_append(&sink->heading, text.bytes, text.size);
        sink->heading_is_due = true;
    } else if (mark->kind == MARK_LINE_GOES_ON || mark->kind == MARK_PREFIX) {
        join_lines(sink, mark);
    } else if (mark->kind == MARK_PREFIX_END) {
        sink->drops_prefix = false;
    }
}

void sink_put(struct sink *sink, struct page *page)
{
    if (page_is_empty(page))
        return;
    pthread_mutex_lock(&sink->lock);
    struct slice bytes = bytes_slice(&page->bytes);
    size_t done = 0;
    for (size_t i = 0; i < page->marks.count; i++) {
        struct page_mark *mark = &page->marks.items[i];
        add_under_heading(sink, (struct slice){bytes.bytes + done, mark->at - done});
        done = mark->at;
        act_on(sink, mark);
    }
    add_under_heading(sink, slice_after(bytes, done));
    if (sink->unbuffered)
        flush(sink);
    pthread_mutex_unlock(&sink->lock);
    page_clear(page);
}

void sink_write(struct sink *sink, struct slice bytes)
{
    pthread_mutex_lock(&sink->lock);
    add(sink, bytes);
    pthread_mutex_unlock(&sink->lock);
}

void sink_flush(struct sink *sink)
{
    pthread_mutex_lock(&sink->lock);
    flush(sink);
    pthread_mutex_unlock(&sink->lock);
}

void sink_close(struct sink *sink)
{
    end_open_line(sink);
    sink_flush(sink);
    /* A network file system may report a failed write only now. */
    if (close(STDOUT_FILENO) != 0 && errno != EBADF && !sink->failure)
        sink->failure = errno;
}

void sink_message(struct sink *sink, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *message = memory_format(format, arguments);
    va_end(arguments);
    pthread_mutex_lock(&sink->lock);
    say(sink, message);
    pthread_mutex_unlock(&sink->lock);
    free(message);
}

void sink_check_reader(struct sink *sink)
{
    int64_t now = clock_nanoseconds();
    int64_t due = sink->next_check;
    if (now < due)
        return;
    sink->next_check = now + CHECK_INTERVAL;
    struct pollfd output = {STDOUT_FILENO, 0, 0};
    if (due && poll(&output, 1, 0) > 0 && output.revents & POLLERR)
        sink->failure = EPIPE;
}

void sink_fatal_message(struct sink *sink, const char *message)
{
    pthread_mutex_lock(&sink->lock);
    flush(sink);
    const char *parts[] = {sink->program, ": ", message, "\n"};
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        write_all(STDERR_FILENO, slice_of(parts[i]));
}

void sink_show_preview(struct sink *sink, struct slice lines)
{
    pthread_mutex_lock(&sink->lock);
    flush(sink);
    terminal_show_preview(lines);
    pthread_mutex_unlock(&sink->lock);
}

void sink_show_status(struct sink *sink, const char *line)
{
    pthread_mutex_lock(&sink->lock);
    terminal_show_status(line);
    pthread_mutex_unlock(&sink->lock);
}
